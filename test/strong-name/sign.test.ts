import { constants, privateEncrypt } from "node:crypto";
import { expect, test } from "vitest";
import { signAssembly, verifyAssembly } from "../../src/index.js";
import { edited, fixture, hex, keyBytes, keyPair } from "../support/fixtures.js";
import { asNative, mapOf, withoutSignature, withoutSlot } from "../support/pe-map.js";
import { nodeKeyFrom, numbersOfSnk } from "../support/rsa.js";

const delaySigned = fixture("delay-signed.dll");

test.each([
  ["signed.dll", "test-1024"],
  ["signed-x86.dll", "test-1024"],
  ["signed-x64.dll", "test-1024"],
  ["signed-arm64.dll", "test-1024"],
  ["signed-2048.dll", "test-2048"],
  ["sha256.dll", "test-2048"],
  ["sha384.dll", "test-2048"],
  ["sha512.dll", "test-2048"],
  ["enhanced.dll", "test-2048"],
])("gives back the bytes that Roslyn or dnlib wrote for %s", async (name, key) => {
  expect(hex(await signAssembly(withoutSignature(fixture(name)), await keyPair(key)))).toBe(hex(fixture(name)));
});

test.each(["delay-signed.dll", "public-signed.dll"])("finishes %s and leaves the input alone", async (name) => {
  const input = fixture(name);
  expect(verifyAssembly(await signAssembly(input, await keyPair())).state).toBe("valid");
  expect(input).toEqual(fixture(name));
});

test.each([
  ["key-mismatch", delaySigned, "other-1024"],
  ["key-mismatch", fixture("ecma.dll"), "test-1024"],
  ["not-strong-named", fixture("unsigned.dll"), "test-1024"],
  ["not-strong-named", fixture("module.netmodule"), "test-1024"],
  ["not-strong-named", asNative(delaySigned), "test-1024"],
  ["not-strong-named", withoutSlot(delaySigned), "test-1024"],
  ["signature-size-mismatch", edited(delaySigned, (copy) => copy.writeUInt32LE(64, mapOf(copy).cli + 36)), "test-1024"],
  ["malformed", delaySigned.subarray(0, 2000), "test-1024"],
])("refuses with %s", async (code, file, key) => {
  await expect(signAssembly(file, await keyPair(key))).rejects.toMatchObject({ name: "StrongNameError", code });
});

test("takes any signer", async () => {
  const key = nodeKeyFrom(numbersOfSnk(keyBytes()));
  const { publicKey } = await keyPair();
  const sign = async (digestInfo) => privateEncrypt({ key, padding: constants.RSA_PKCS1_PADDING }, digestInfo);
  expect(hex(await signAssembly(withoutSignature(fixture("signed.dll")), { publicKey, sign }))).toBe(
    hex(fixture("signed.dll")),
  );
});

test("refuses what a wrong signer returns, and a public key for a signer", async () => {
  const { publicKey } = await keyPair();
  const other = await keyPair("other-1024");
  for (const sign of [(digestInfo) => other.sign(digestInfo), () => new Uint8Array(3)]) {
    await expect(signAssembly(delaySigned, { publicKey, sign })).rejects.toMatchObject({ code: "signer-failed" });
  }
  await expect(signAssembly(delaySigned, publicKey)).rejects.toMatchObject({ code: "key-pair-needed" });
});
