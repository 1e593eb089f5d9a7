import { deepStrictEqual } from "node:assert";
import { createHash, randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../assembly/transform/compile.js";
import { raceHashes } from "./core.js";

interface LanesExports {
  readonly memory: WebAssembly.Memory;
  readonly LANES: { readonly value: number };
  readonly LANE_SIZE: { readonly value: number };
  laneStart(lane: number): void;
  lanesUpdate(length: number): void;
  laneDigest(lane: number): number;
}

/** A whole number of blocks, so that the padding is one more block. */
const FILE_SIZE = 4e6;

export async function lanes(folder: string): Promise<void> {
  const wasm = join(folder, "lanes.wasm");
  await compile("assembly/hash/sha1-lanes.ts", wasm);
  const core = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(wasm))).exports as unknown as LanesExports;
  const memory = Buffer.from(core.memory.buffer);
  const files = [0, 1, 2, 3].map(() => randomBytes(FILE_SIZE));
  const padding = Buffer.alloc(64).fill(0x80, 0, 1);
  padding.writeUInt32BE(FILE_SIZE * 8, 60);

  const update = (pieces: readonly Buffer[]): void => {
    for (const [lane, piece] of pieces.entries()) memory.set(piece, core.LANES.value + lane * core.LANE_SIZE.value);
    core.lanesUpdate(pieces[0]?.length ?? 0);
  };
  const inLanes = (): string[] => {
    for (const lane of files.keys()) core.laneStart(lane);
    const step = core.LANE_SIZE.value;
    for (let at = 0; at < FILE_SIZE; at += step) update(files.map((file) => file.subarray(at, at + step)));
    update(files.map(() => padding));
    return files.map((_, lane) => memory.subarray(core.laneDigest(lane)).toString("hex", 0, 20));
  };
  const withNode = (): string[] => files.map((file) => createHash("sha1").update(file).digest("hex"));
  deepStrictEqual(inLanes(), withNode());
  raceHashes("SHA-1, four files in lanes", inLanes, "node:crypto", withNode, 0.9);
}
