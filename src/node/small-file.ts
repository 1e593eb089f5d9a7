import { closeSync, openSync, readSync } from "node:fs";
import { concatBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { reading } from "./system-errors.js";

const MAX_MEGABYTES = 16;

/** Reads a key or a list to its end. Pipes work too, as in `<(vault read …)`. */
export function readSmallFile(path: string): Uint8Array {
  return reading(path, () => {
    const descriptor = openSync(path, "r");
    try {
      return readToEnd(descriptor, path);
    } finally {
      closeSync(descriptor);
    }
  });
}

function readToEnd(descriptor: number, path: string): Uint8Array {
  const buffer = new Uint8Array(16 * 1024);
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= MAX_MEGABYTES * 2 ** 20; ) {
    const count = readSync(descriptor, buffer);
    if (count === 0) return concatBytes(chunks);
    chunks.push(buffer.slice(0, count));
    size += count;
  }
  throw new StrongNameError(
    "read-failed",
    `It is larger than ${MAX_MEGABYTES} MiB.`,
    "Check that it is the right file.",
    { path },
  );
}
