import { expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { mendNames } from "../../src/rewrite/display-names.js";
import { mayNameRenamed, renamedNamesIn } from "../../src/rewrite/name-search.js";
import { Renames } from "../../src/rewrite/renames.js";
import { keyPair, TOKEN } from "../support/fixtures.js";

const { publicKey: key } = await keyPair();
const OLD = "0123456789abcdef";
const renames = new Renames([
  { name: "Lib", oldToken: null, key },
  { name: "Old", oldToken: OLD, key },
]);

test.each([
  "T, Lib, Version=1.0.0.0, Culture=neutral, PublicKeyToken=%",
  "lib,publickeytoken = %,Version=1.0.0.0",
  "G`2[[T, Lib, PublicKeyToken=%],[U, Other, PublicKeyToken=null]][], Lib, PublicKeyToken=%",
  "clr-namespace:N;assembly=Lib, PublicKeyToken=%",
  'T, "Lib", PublicKeyToken=%',
])("%s is mended", (text) => {
  const before = text.replaceAll("%", "null");
  expect(mendNames(before, renames)).toBe(text.replaceAll("%", TOKEN));
  for (const encoding of ["utf8", "utf16le"]) {
    expect(
      renamedNamesIn(sourceOf(Buffer.concat([Buffer.of(0), Buffer.from(before, encoding)])), renames),
    ).toHaveLength(1);
  }
});

test.each([
  "T, Lib",
  "T, My.Lib, PublicKeyToken=null",
  `T, Lib, PublicKeyToken=${OLD}`,
  "Lib, Other, PublicKeyToken=null",
])("%s is left as it is", (text) => {
  expect([mendNames(text, renames), renamedNamesIn(sourceOf(Buffer.from(text)), renames)]).toEqual([text, []]);
});

test("an old token is replaced in either case", () => {
  expect(mendNames(`Old, PublicKeyToken=${OLD.toUpperCase()}`, renames)).toBe(`Old, PublicKeyToken=${TOKEN}`);
});

test("a name whose length reads as a letter is still looked at, and a pack URI is found", () => {
  expect(mayNameRenamed(sourceOf(Buffer.from("AssemblyCLib, PublicKeyToken=null")), renames)).toBe(true);
  const uri = `/Old;V1.0.0.0;${OLD};component`;
  expect(renamedNamesIn(sourceOf(Buffer.from(`${uri}/a.xaml`, "utf16le")), renames)).toEqual([uri]);
});
