import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fixture, keyBytes, TOKEN } from "../support/fixtures.js";
import { ROOT } from "../support/paths.js";
import { sandbox } from "../support/sandbox.js";

const built = () => readFileSync(join(ROOT, "dist/web/index.html"));

test("the page is one file of at most 1 MB", () => {
  expect(built().length).toBeLessThanOrEqual(1_000_000);
});

test.each(["preact", "node-forge", "asn1js", "picomatch", "@zip.js/zip.js", "@noble/curves", "@xmldom/xmldom", ".."])(
  "the page carries the licence of %s",
  (name) => {
    const licence = readFileSync(join(ROOT, "node_modules", name, "LICENSE"), "utf8")
      .replaceAll("\r\n", "\n")
      .trim();
    expect(`${built()}`.replaceAll("&lt;", "<").replaceAll("&amp;", "&").includes(licence)).toBe(true);
  },
);

test("sn page writes it to a file, into a folder or to stdout, and replaces an earlier copy", () => {
  const box = sandbox({ "site/index.html": `${built()}`.slice(0, 2000) });
  for (const [out, path] of [
    ["sn.html", "sn.html"],
    ["site", "site/index.html"],
    ["new/deep/", "new/deep/index.html"],
  ]) {
    box.ok("page", out);
    expect(box.read(path).equals(built())).toBe(true);
  }
  expect(box.list("site")).toEqual(["index.html"]);
  expect(box.ok("page", "-") === `${built()}`).toBe(true);
});

test("sn page replaces nothing else without --force, and loses no key or assembly with it", () => {
  const box = sandbox({ "index.html": "<p>Mine", "key.snk": keyBytes(), "A.dll": fixture("signed.dll") });
  expect(box.sn("page", ".")).toMatchObject({ status: 1, stderr: expect.stringContaining("--force") });
  expect(`${box.read("index.html")}`).toBe("<p>Mine");
  box.ok("page", "key.snk", "--force");
  expect(box.read(`key.snk.${TOKEN}.bak`)).toEqual(keyBytes());
  expect([box.sn("page", "A.dll", "--force").status, box.read("A.dll")]).toEqual([1, fixture("signed.dll")]);
});
