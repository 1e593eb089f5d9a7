import { expect, test } from "vitest";
import { verifyAssembly } from "../../src/index.js";
import { edited, FACTS, fixture, flipped, keyBytes, keyPair, TOKEN } from "../support/fixtures.js";
import { asNative, mapOf, tampered, withoutSlot } from "../support/pe-map.js";

const signed = fixture("signed.dll");
const map = mapOf(signed);
const keyOffset = signed.indexOf(fixture("test-1024.pub"));

test.each(Object.entries(FACTS.files))("%s is what the .NET checker says it is", (name, facts) => {
  expect(verifyAssembly(fixture(name))).toMatchObject({ ...facts, ok: facts.state === "valid" });
});

test.each([
  ["invalid", "invalid", tampered(signed)],
  ["invalid", "bad-assembly-key", flipped(signed, keyOffset + 20)],
  ["invalid", "leaked-private-key", edited(signed, (copy) => keyBytes().copy(copy, keyOffset + 12, 0, 148))],
  ["invalid", "ready-to-run", edited(signed, (copy) => copy.copy(copy, map.cli + 64, map.cli + 8, map.cli + 16))],
  ["invalid", "signature-size-mismatch", edited(signed, (copy) => copy.writeUInt32LE(127, map.cli + 36))],
  ["test-signed", "test-signed", flipped(signed, map.flags, 8)],
  ["no-signature-slot", "no-signature-slot", withoutSlot(signed)],
  ["native", "native", asNative(signed)],
  ["malformed", "malformed", Buffer.from("not an assembly")],
])("names the state %s with the problem %s", (state, code, file) => {
  expect(verifyAssembly(file)).toMatchObject({ state, ok: false, problems: [{ code }] });
});

test.each(["signed.dll", "signed-x64.dll", "enhanced.dll"])("in %s exactly the specified bytes are covered", (name) => {
  const file = fixture(name);
  const { checksum, certificateEntry, headersEnd, sections } = mapOf(file);
  const within = (offset, start, size) => offset >= start && offset < start + size;
  for (let offset = 0; offset < file.length; offset++) {
    const isHeader = offset < headersEnd && !within(offset, checksum, 4) && !within(offset, certificateEntry, 8);
    const isCovered = isHeader || sections.some((section) => within(offset, section.offset, section.size));
    expect(verifyAssembly(flipped(file, offset, 1 << (offset % 8))).ok, `${offset}`).toBe(!isCovered);
  }
});

test("bytes after the last section are not covered", () => {
  expect(verifyAssembly(Buffer.concat([signed, Buffer.from("overlay")])).state).toBe("valid");
});

test("a mapped token is verified with the other key alone", async () => {
  const keyMap = { [TOKEN.toUpperCase()]: (await keyPair("other-1024")).publicKey };
  expect(verifyAssembly(signed, { keyMap }).state).toBe("invalid");
});

test("a path in place of bytes is a typed error", () => {
  expect(() => verifyAssembly("app.dll")).toThrow(/"assembly" must be a Uint8Array, not String/);
});
