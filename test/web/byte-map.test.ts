import { expect, test } from "vitest";
import { checkAuthenticode } from "../../src/authenticode/verify.js";
import { sourceOf } from "../../src/base/byte-source.js";
import { verifyAssembly } from "../../src/index.js";
import { lanesOf } from "../../src/web/state/lanes.js";
import { partsOf } from "../../src/web/worker/parts.js";
import { fixture, flipped } from "../support/fixtures.js";
import { asNative, mapOf, withCertificateTable } from "../support/pe-map.js";

/** Signed by Roslyn, and then by osslsigncode. */
const BOTH = fixture("pki/rsa.dll");
const partsIn = (bytes) => partsOf(sourceOf(bytes));
const ends = ({ offset, size }) => [offset, offset + size - 1];

test.each([
  ["both signatures", BOTH],
  ["PE32+ and an overlay", Buffer.concat([fixture("signed-x64.dll"), Buffer.from("appended")])],
])("with %s, a changed byte breaks the strong name exactly where the map says", (_, file) => {
  let next = 0;
  for (const part of partsIn(file)) {
    expect(part.offset).toBe(next);
    next += part.size;
    for (const offset of ends(part))
      expect(verifyAssembly(flipped(file, offset)).state === "valid", `${part.name} ${offset}`).toBe(
        part.strongName === "outside",
      );
  }
  expect(next).toBe(file.length);
});

test("Authenticode leaves out the checksum, the directory entry and its own table, as its specification says", () => {
  const { checksum, certificateEntry } = mapOf(BOTH);
  const parts = partsIn(BOTH);
  const left = parts.filter(({ authenticode }) => authenticode !== "covered");
  expect(left.map(({ offset, size, authenticode }) => [offset, size, authenticode])).toEqual([
    [checksum, 4, "outside"],
    [certificateEntry, 8, "outside"],
    [BOTH.readUInt32LE(certificateEntry), BOTH.readUInt32LE(certificateEntry + 4), "signature"],
  ]);
  const padding = parts.find(({ name }) => name === "Padding");
  expect(checkAuthenticode(sourceOf(flipped(BOTH, padding.offset))).signatures[0].intact).toBe(false);
});

test("a signature that does not verify covers nothing", () => {
  const parts = partsIn(withCertificateTable(fixture("delay-signed.dll")));
  const { strongName, authenticode, neither } = lanesOf(parts, { file: { state: "delay-signed" }, signatures: [] });
  expect([...strongName.fills, ...authenticode.fills]).not.toContain("covered");
  expect(new Set(neither.fills)).toEqual(new Set(["covered"]));
});

test("a file with no strong name has none on its map, and what is no PE file has no map", () => {
  for (const file of [fixture("unsigned.dll"), asNative(BOTH)])
    expect(new Set(partsIn(file).map(({ strongName }) => strongName))).toEqual(new Set(["outside"]));
  expect([Buffer.alloc(0), BOTH.subarray(0, 600)].map(partsIn)).toEqual([null, null]);
});
