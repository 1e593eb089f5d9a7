import type { ByteSource } from "../base/byte-source.js";
import { core, streamIntoCore } from "./core.js";

/** The sum of the source's 16-bit words, with carries folded back in. */
export function wordSum(source: ByteSource): number {
  const { exports } = core();
  let sum = 0;
  const add = (length: number): void => {
    sum = exports.checksumUpdate(sum, length);
  };
  add(streamIntoCore([source], add));
  return sum;
}
