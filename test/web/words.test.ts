import { expect, test } from "vitest";
import { tokensIn } from "../../src/web/state/rules.js";
import { commonName } from "../../src/web/state/words.js";

const TOKEN = "30ad4fe6b2a6aeed";

test.each([
  ` ${TOKEN.toUpperCase()}\t`,
  `“${TOKEN}”`,
  `\u200e${TOKEN}\u00a0`,
  `0x${TOKEN}`,
  `publicKeyToken="${TOKEN}"`,
  `Newtonsoft.Json, Version=13.0.0.0, Culture=neutral, PublicKeyToken=${TOKEN}`,
])("the token is found in %j", (text) => {
  expect(tokensIn(text)).toEqual([TOKEN]);
});

test("several tokens are pinned only if all are tokens", () => {
  expect([`${TOKEN}, ${TOKEN}`, "", `${TOKEN},30ad`, "PublicKeyToken=null"].map(tokensIn)).toEqual([
    [TOKEN, TOKEN],
    [],
    undefined,
    undefined,
  ]);
});

test.each([
  ["CN=Contoso, O=Contoso Ltd", "Contoso"],
  ['O=A, CN="Contoso, ""Inc."""', 'Contoso, "Inc."'],
  ['O="x, CN=Microsoft", CN=Mallory', "Mallory"],
  ["O=Nameless", "O=Nameless"],
])("the common name of %s is %s", (subject, name) => {
  expect(commonName(subject)).toBe(name);
});
