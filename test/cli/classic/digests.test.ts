import { constants, privateEncrypt } from "node:crypto";
import { expect, test } from "vitest";
import { fixture, hex, keyBytes, TOKEN } from "../../support/fixtures.js";
import { tampered, withoutSignature } from "../../support/pe-map.js";
import { nodeKeyFrom, numbersOfSnk } from "../../support/rsa.js";
import { failure, signingSandbox, success } from "../../support/sandbox.js";

function withDigest(name = "signed.dll", key = "test-1024") {
  const box = signingSandbox(withoutSignature(fixture(name)), { "key.snk": keyBytes(key) });
  expect(box.sn("-dg", "app.dll", "d")).toEqual(success("Digest of assembly 'app.dll' written to d"));
  return box;
}

test.each([
  ["signed.dll", "test-1024"],
  ["signed-x64.dll", "test-1024"],
  ["sha512.dll", "test-2048"],
  ["enhanced.dll", "test-2048"],
])("-dg, -ds and -di make %s again", (name, key) => {
  const box = withDigest(name, key);
  expect(box.sn("-ds", "d", "key.snk")).toEqual(success("Digest 'd' successfully signed"));
  expect(box.sn("-di", "d", "app.dll")).toEqual(success("Assembly 'app.dll' successfully re-signed"));
  expect(hex(box.read("app.dll"))).toBe(hex(fixture(name)));
});

test.each(["big-endian", "reversed"])("another tool signs what -dh writes, and -du takes its %s signature", (order) => {
  const box = withDigest();
  expect(box.sn("-dh", "d", "hash")).toEqual(success("Hash written to hash"));
  const digest = Buffer.from(`${box.read("hash")}`, "base64");
  const digestInfo = Buffer.concat([Buffer.from("3021300906052b0e03021a05000414", "hex"), digest]);
  const key = nodeKeyFrom(numbersOfSnk(keyBytes()));
  const signature = privateEncrypt({ key, padding: constants.RSA_PKCS1_PADDING }, digestInfo);
  box.write(
    "signature",
    `${(order === "reversed" ? Buffer.from(signature).reverse() : signature).toString("base64")}\r\n`,
  );
  expect(box.sn("-du", "signature", "d")).toEqual(success("Digest 'd' successfully updated"));
  expect(box.sn("-dd", "d")).toEqual(
    success(
      "Assembly: Sample",
      `Signing key: ${TOKEN} (1024 bits)`,
      "Hash algorithm: sha1",
      `Digest: ${hex(digest)}`,
      `Signature: ${hex(signature)}`,
    ),
  );
  box.ok("-di", "d", "app.dll");
  expect(box.read("app.dll")).toEqual(fixture("signed.dll"));
});

test("-dsc -ecma gives what -R -ecma gives", () => {
  const box = withDigest("ecma.dll");
  box.write("direct.dll", box.read("app.dll"));
  box.ok("-i", "key.snk", "mine");
  expect(box.sn("-dsc", "d", "mine").stderr).toMatch(/Add -ecma/);
  box.ok("-dsc", "d", "mine", "-ecma");
  box.ok("-di", "d", "app.dll");
  box.ok("-R", "direct.dll", "key.snk", "-ecma");
  expect(box.read("app.dll")).toEqual(box.read("direct.dll"));
});

test("each wrong step is refused, and the assembly stays as it was", () => {
  const box = withDigest();
  const changed = tampered(box.read("app.dll"));
  box.write("signature", Buffer.alloc(128, 1).toString("base64"));
  expect(box.sn("-di", "d", "app.dll")).toEqual(
    failure(/^Failed to re-sign the assembly -- .*no signature yet/, /-ds/),
  );
  expect(box.sn("-ds", "d", "other.snk")).toEqual(
    failure(/^Failed to sign the digest -- Public key .* did not match/, /token/),
  );
  expect(box.sn("-du", "signature", "d")).toEqual(
    failure(/^Failed to update the digest -- The signature is not/, /-dh/),
  );
  expect(box.sn("-dd", "key.snk")).toEqual(failure(/^Failed to read key.snk -- .*not a digest file/, /key.snk/));
  expect(box.sn("-dg", "key.pub", "d")).toEqual(failure("key.pub does not represent a strongly named assembly", /MZ/));
  box.ok("-ds", "d", "key.snk");
  box.write("app.dll", changed);
  expect(box.sn("-di", "d", "app.dll")).toEqual(failure(/^Failed to re-sign the assembly -- .*changed since/, /-dg/));
  expect(box.read("app.dll")).toEqual(changed);
});

test("version 1 of a digest file opens", () => {
  const fields = `"assembly":"A","publicKey":"${hex(fixture("test-1024.pub"))}","keyRole":"identity","hash":"sha1"`;
  const file = `{"format":"strongname digest file","version":1,${fields},"digest":"${"/".repeat(26)}8=","signature":null}`;
  expect(signingSandbox(undefined, { d: file }).ok("-dd", "d")).toContain(
    `Digest: ${"f".repeat(40)}\nSignature: none yet`,
  );
});
