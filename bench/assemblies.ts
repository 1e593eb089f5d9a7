import { randomBytes } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { sourceOf } from "../src/base/byte-source.js";
import { alignUp, padding } from "../src/base/region.js";
import { loadKeyPair, signFile } from "../src/node/index.js";
import { cliHeaderPatch, STRONG_NAME_SIGNED } from "../src/pe/cli-header.js";
import { PeImage } from "../src/pe/image.js";
import { readSignableAssembly } from "../src/strong-name/assembly.js";

export const KEY = "keys/test/test-2048.snk";
const FILE_ALIGNMENT = 512;
const NOISE = randomBytes(2 ** 20);

/** Writes the signed sample with its last section grown by about `size` bytes, all of which are hashed. */
export async function makeAssembly(path: string, size: number): Promise<string> {
  const extra = alignUp(size, FILE_ALIGNMENT);
  writeFileSync(path, sampleGrownBy(extra));
  for (let left = extra; left > 0; left -= NOISE.length) appendFileSync(path, NOISE.subarray(0, left));
  await signFile(path, await loadKeyPair(KEY));
  return path;
}

/** The same with this filling, and an empty signature. */
export function delaySigned(filling: Uint8Array): Buffer {
  const gap = padding(filling.length, FILE_ALIGNMENT);
  const file = Buffer.concat([sampleGrownBy(filling.length + gap.length), filling, gap]);
  const { slot, cliHeader } = readSignableAssembly(sourceOf(file));
  const flags = cliHeaderPatch(cliHeader, "flags", cliHeader.flags & ~STRONG_NAME_SIGNED);
  file.set(flags.bytes, flags.offset);
  return file.fill(0, slot.offset, slot.offset + slot.size);
}

/** Without the bytes themselves. */
function sampleGrownBy(size: number): Buffer {
  const file = readFileSync("test/fixtures/built/signed-2048.dll");
  const { sectionTable } = new PeImage(sourceOf(file));
  const sizeOfRawData = sectionTable.offset + sectionTable.size - 24;
  file.writeUInt32LE(file.readUInt32LE(sizeOfRawData) + size, sizeOfRawData);
  return file;
}
