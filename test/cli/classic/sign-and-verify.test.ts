import { expect, test } from "vitest";
import { edited, fixture, flipped, keyBytes } from "../../support/fixtures.js";
import { asNative, mapOf, tampered, withoutSignature, withoutSlot } from "../../support/pe-map.js";
import { failure, signingSandbox, success } from "../../support/sandbox.js";

const signed = fixture("signed.dll");
const enhanced = fixture("enhanced.dll");
const NOT_NAMED = "app.dll does not represent a strongly named assembly";
const UNFINISHED = "app.dll is a delay-signed or test-signed assembly";
const FAILED = "Failed to verify assembly -- Strong name validation failed.";
const BAD_PAIR = /^Failed to extract public key from key pair -- /;

test("-R writes Roslyn's bytes, and -v and -vf accept them", () => {
  const box = signingSandbox(withoutSignature(signed));
  const names = box.list();
  expect(box.sn("-R", "app.dll", "key.snk")).toEqual(success("Assembly 'app.dll' successfully re-signed"));
  expect([box.read("app.dll"), box.list()]).toEqual([signed, names]);
  for (const option of ["-v", "-vf"]) expect(box.sn(option, "app.dll")).toEqual(success("Assembly 'app.dll' is valid"));
});

test.each([
  ["delay-signed", UNFINISHED, fixture("delay-signed.dll")],
  ["test-signed", UNFINISHED, flipped(signed, mapOf(signed).flags, 8)],
  ["public-signed", FAILED, fixture("public-signed.dll")],
  ["invalid", FAILED, tampered(signed)],
  [
    "invalid",
    "Failed to verify assembly -- Invalid countersignature specified in AssemblySignatureKeyAttribute.",
    edited(enhanced, (copy) => copy.write("0000", copy.indexOf("002400000c80") + 100)),
  ],
  ["no-signature-slot", NOT_NAMED, withoutSlot(signed)],
  ["unsigned", NOT_NAMED, fixture("unsigned.dll")],
  ["module", NOT_NAMED, fixture("module.netmodule")],
  ["native", NOT_NAMED, asNative(signed)],
  ["malformed", NOT_NAMED, signed.subarray(0, 1000)],
])("-vf fails a %s file with: %s", (state, line, file) => {
  expect(signingSandbox(file).sn("-vf", "app.dll")).toEqual(failure(line, new RegExp(`^app.dll: ${state}: `)));
});

test.each([
  ["a text file", Buffer.from("hello"), "key.snk", NOT_NAMED, /^app.dll: It is not a PE file/],
  ["a file cut short", signed.subarray(0, 3000), "key.snk", NOT_NAMED, /^app.dll: It is cut short/],
  ["an unsigned file", fixture("unsigned.dll"), "key.snk", NOT_NAMED, /^app.dll: It has no strong name/],
  ["a public key", signed, "key.pub", BAD_PAIR, /^key.pub: It holds only a public key/],
  ["a damaged pair", signed, "bad.snk", BAD_PAIR, /^bad.snk: .*numbers do not agree/],
  [
    "a missing key",
    signed,
    "none",
    "Failed to read none -- The system cannot find the file specified.",
    /Check the path/,
  ],
  ["a folder for a key", signed, ".", "Failed to read . -- It is a folder, not a file.", /Name a file/],
  [
    "the wrong key",
    signed,
    "other.snk",
    "Failed to re-sign the assembly -- Public key of assembly did not match signing public key.",
    /^app.dll: It was built for the key with token \w{16}, but the key given has token \w{16}/,
  ],
  [
    "a slot of another size",
    edited(signed, (copy) => copy.writeUInt32LE(64, mapOf(copy).cli + 36)),
    "key.snk",
    "Failed to re-sign the assembly -- Signature size mismatch.",
    /64 bytes/,
  ],
])("-R refuses %s and touches nothing", (_, file, key, line, explanation) => {
  const box = signingSandbox(file, { "bad.snk": flipped(keyBytes(), 500) });
  const names = box.list();
  expect(box.sn("-R", "app.dll", key)).toEqual(failure(line, explanation));
  expect([box.read("app.dll"), box.list()]).toEqual([file, names]);
});

test.each([[["-vf", "."]], [["-R", ".", "key.snk"]], [["-T", "."]]])("%j names the folder", (args) => {
  expect(signingSandbox().sn(...args)).toEqual(
    failure("Failed to read . -- It is a folder, not a file.", /Name a file/),
  );
});

test("-R warns only when it breaks an Authenticode signature", () => {
  const withCertificate = (file) =>
    edited(Buffer.concat([file, Buffer.alloc(16)]), (copy) => {
      copy.writeUInt32LE(file.length, mapOf(file).certificateEntry);
      copy.writeUInt32LE(16, mapOf(file).certificateEntry + 4);
    });
  const warning = (file) => signingSandbox(withCertificate(file)).sn("-R", "app.dll", "key.snk").stderr;
  expect(warning(withoutSignature(signed))).toMatch(/Authenticode signature no longer holds/);
  expect(warning(signed)).toBe("");
});
