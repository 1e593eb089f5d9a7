import { randomBytes } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { sourceOf } from "../src/base/byte-source.js";
import { alignUp } from "../src/base/region.js";
import { loadKeyPair, signFile } from "../src/node/index.js";
import { PeImage } from "../src/pe/image.js";

export const KEY = "keys/test/test-2048.snk";
const NOISE = randomBytes(2 ** 20);

/** Writes the signed sample with its last section grown by about `size` bytes, all of which are hashed. */
export async function makeAssembly(path: string, size: number): Promise<string> {
  const file = readFileSync("test/fixtures/built/signed-2048.dll");
  const { sectionTable } = new PeImage(sourceOf(file));
  const sizeOfRawData = sectionTable.offset + sectionTable.size - 24;
  const extra = alignUp(size, 512);
  file.writeUInt32LE(file.readUInt32LE(sizeOfRawData) + extra, sizeOfRawData);
  writeFileSync(path, file);
  for (let left = extra; left > 0; left -= NOISE.length) appendFileSync(path, NOISE.subarray(0, left));
  await signFile(path, await loadKeyPair(KEY));
  return path;
}
