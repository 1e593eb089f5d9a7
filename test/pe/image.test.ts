import { expect, test } from "vitest";
import { verifyAssembly } from "../../src/index.js";
import { edited, fixture } from "../support/fixtures.js";
import { mapOf } from "../support/pe-map.js";

const file = fixture("signed.dll");
const map = mapOf(file);

test("a file cut short at any length is malformed", () => {
  for (let length = 0; length < file.length; length++) {
    expect(verifyAssembly(file.subarray(0, length)).state, `${length}`).toBe("malformed");
  }
});

test.each([
  ["no PE signature", map.nt, 0, /no PE signature/],
  ["a PE header past the end", 60, 0xfffffff0, /the PE header runs past/],
  ["an unknown optional header", map.nt + 24, 0x107, /neither PE32 nor/],
  ["sections that share bytes", map.sections[1].header + 20, map.sections[0].offset, /overlap/],
  ["sections that share addresses", map.sections[1].header + 12, map.sections[0].rva, /overlap/],
  ["a section over the headers", map.sections[1].header + 20, 0, /overlap/],
  ["metadata outside the sections", map.cli + 8, 0x7000000, /the metadata lies outside/],
  ["a slot outside the sections", map.cli + 32, 0x7000000, /slot lies outside/],
  ["a slot longer than its section", map.cli + 36, 0xffffffff, /slot lies outside/],
  ["a slot over the metadata", map.cli + 32, file.readUInt32LE(map.cli + 8), /slot overlaps/],
])("a file with %s is malformed", (_, offset, value, message) => {
  const result = verifyAssembly(edited(file, (copy) => copy.writeUInt32LE(value, offset)));
  expect(result).toMatchObject({ state: "malformed", problems: [{ message: expect.stringMatching(message) }] });
});

test("the machine type plays no part in reading", () => {
  const linuxReadyToRun = edited(fixture("delay-signed.dll"), (copy) =>
    copy.writeUInt16LE(0x8664 ^ 0x7b79, map.nt + 4),
  );
  expect(verifyAssembly(linuxReadyToRun).state).toBe("delay-signed");
});
