import { checkPrimeSync } from "node:crypto";
import { expect, test } from "vitest";
import { FACTS, fixture, flipped, hex, keyBytes, TOKEN } from "../../support/fixtures.js";
import { numbersFrom, numbersOfSnk, snkFrom } from "../../support/rsa.js";
import { failure, sandbox, signingSandbox, success } from "../../support/sandbox.js";

const PUBLIC_KEY = hex(fixture("test-1024.pub"));
const KEY_LINES = [
  "Public key (hash algorithm: sha1):",
  ...[0, 78, 156, 234, 312].map((start) => PUBLIC_KEY.slice(start, start + 78)),
  "",
  `Public key token is ${TOKEN}`,
];

test.each([
  [[], 1024],
  [["384"], 384],
  [["520"], 520],
  [["2048"], 2048],
])("-k %j makes a private file with a sound %i-bit pair", (args, bits) => {
  const box = sandbox();
  expect(box.sn("-k", ...args, "key.snk")).toEqual(success("Key pair written to key.snk"));
  const { n, p, q } = numbersOfSnk(box.read("key.snk"));
  expect([n.toString(2).length, checkPrimeSync(p), checkPrimeSync(q)]).toEqual([bits, true, true]);
  expect(box.read("key.snk")).toEqual(snkFrom(numbersFrom(p, q, 65537n)));
  if (process.platform !== "win32") expect(box.mode("key.snk")).toBe(0o600);
});

test.each(["376", "1025", "16392", "big", "1e3", ""])("-k refuses the size '%s'", (bits) => {
  const box = sandbox();
  expect(box.sn("-k", bits, "key.snk")).toEqual(
    failure(`Failed to generate a strong name key pair -- ${bits} is not a valid key size.`, /384 to 16384/),
  );
  expect(box.list()).toEqual([]);
});

test.each([[["-k"]], [["-p", "other.snk"]], [["-e", "app.dll"]]])("%j saves a pair that it replaces", (args) => {
  const box = signingSandbox();
  expect(box.sn("-q", ...args, "key.snk")).toEqual({
    ...success(),
    stderr: expect.stringContaining(`key.snk.${TOKEN}.bak`),
  });
  expect(box.read(`key.snk.${TOKEN}.bak`)).toEqual(keyBytes());
  expect(box.read("key.snk")).not.toEqual(keyBytes());
});

test("-k saves a damaged pair too, and never overwrites a backup", () => {
  const box = signingSandbox("signed.dll", {
    [`key.snk.${TOKEN}.bak`]: "older",
    "cut.snk": keyBytes().subarray(0, 590),
  });
  box.ok("-k", "key.snk");
  box.ok("-k", "cut.snk");
  const backups = box.list().filter((name) => name.endsWith(".bak"));
  expect(backups.map(box.read)).toEqual([keyBytes().subarray(0, 590), keyBytes(), Buffer.from("older")]);
});

test("-k says why it cannot write", () => {
  const box = sandbox({ "folder/file": "" });
  expect(box.sn("-k", "folder")).toEqual(
    failure("Failed to create folder -- It is a folder, not a file.", /Name a file/),
  );
  expect(box.sn("-k", "no/key.snk")).toEqual(failure(/^Failed to create no\/key.snk -- /, /its folder exists/));
});

test("-p and -e write what Mono's sn -p writes", () => {
  const box = signingSandbox();
  expect(box.sn("-p", "key.snk", "a.pub")).toEqual(success("Public key written to a.pub"));
  expect(box.sn("-e", "app.dll", "b.pub")).toEqual(success("Public key extracted to b.pub"));
  expect([box.read("a.pub"), box.read("b.pub")]).toEqual([box.read("key.pub"), box.read("key.pub")]);
});

test("-p takes a hash, which changes the token", () => {
  const box = sandbox({ "key.snk": keyBytes("test-2048") });
  box.ok("-p", "key.snk", "key.pub", "sha256");
  expect(box.sn("-t", "key.pub")).toEqual(success(`Public key token is ${FACTS.files["sha256.dll"].token}`));
  expect(box.sn("-p", "key.snk", "key.pub", "md5")).toEqual(failure(/"md5" is not a hash/, /sha1, sha256/));
});

test.each([
  ["-p", "key.snk"],
  ["-e", "app.dll"],
])("%s never writes over its input", (option, name) => {
  const box = signingSandbox();
  const before = box.read(name);
  expect(box.sn(option, name, `./${name}`)).toEqual(
    failure(`Failed to create ./${name} -- It is also the input.`, /another/),
  );
  expect(box.read(name)).toEqual(before);
});

test("-p refuses a public key and a damaged pair", () => {
  const box = signingSandbox("signed.dll", { "bad.snk": flipped(keyBytes(), 300) });
  const line = /^Failed to extract public key from key pair -- /;
  expect(box.sn("-p", "key.pub", "out")).toEqual(failure(line, /^key.pub: It holds only a public key/));
  expect(box.sn("-p", "bad.snk", "out")).toEqual(failure(line, /^bad.snk: .*numbers do not agree/));
});

test.each([
  ["t", "key.pub"],
  ["t", "key.snk"],
  ["T", "app.dll"],
])("-%s shows the token of %s, and with p the key", (option, name) => {
  const box = signingSandbox();
  expect(box.sn(`-${option}`, name)).toEqual(success(KEY_LINES.at(-1)));
  expect(box.sn(`-${option}p`, name)).toEqual(success(...KEY_LINES));
});

test("-Tp shows both keys of an enhanced name", () => {
  expect(
    signingSandbox("enhanced.dll")
      .ok("-Tp", "app.dll")
      .replace(/^[0-9a-f]+\n/gm, ""),
  ).toBe(
    `Identity public key (hash algorithm: sha1):\n\nSignature public key (hash algorithm: sha256):\n\nPublic key token is ${TOKEN}\n`,
  );
});

test("-t and -T fail with their own lines", () => {
  const signed = fixture("signed.dll");
  const box = signingSandbox("unsigned.dll", { junk: "junk!", "bad.dll": flipped(signed, signed.indexOf("RSA1")) });
  expect(box.sn("-t", "junk")).toEqual(failure(/^Failed to convert key to token -- /, /^junk: /));
  expect(box.sn("-T", "app.dll")).toEqual(
    failure("app.dll does not represent a strongly named assembly", /no strong name/),
  );
  expect(box.sn("-T", "bad.dll")).toEqual(failure(/^Failed to read token from assembly -- /, /^bad.dll: /));
});
