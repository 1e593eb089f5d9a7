import { closeSync, openSync, readSync } from "node:fs";
import { concatBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { decodeText } from "../base/text.js";
import { MAX_KEY_FILE_BYTES } from "../keys/read-key.js";
import { whenUnlocked } from "./busy-files.js";
import { reading, unless, whenReady } from "./system-errors.js";

/** Keys are the largest of the files that are read whole. */
const MAX_MEGABYTES = MAX_KEY_FILE_BYTES / 2 ** 20;

/** Reads a key or a list to its end. Pipes work too, as in `<(vault read …)`. */
export function readSmallFile(path: string): Uint8Array {
  return reading(path, () => {
    const descriptor = whenUnlocked(() => openSync(path, "r"));
    try {
      return readToEnd(descriptor, path);
    } finally {
      closeSync(descriptor);
    }
  });
}

export function readStandardInput(): Uint8Array {
  const name = "standard input";
  return reading(name, () => readToEnd(0, name));
}

export function readTextFile(path: string): string {
  const text = decodeText(readSmallFile(path));
  if (text !== undefined) return text;
  throw new StrongNameError("read-failed", "It is not text in UTF-8 or UTF-16.", "Save it as UTF-8.", { path });
}

export function requireSmall<T extends { size: number }>(content: T, path?: string): T {
  if (content.size <= MAX_MEGABYTES * 2 ** 20) return content;
  const reason = `It is larger than ${MAX_MEGABYTES} MiB.`;
  throw new StrongNameError("read-failed", reason, "Check that it is the right file.", { path });
}

function readToEnd(descriptor: number, path: string): Uint8Array {
  const buffer = new Uint8Array(16 * 1024);
  const chunks: Uint8Array[] = [];
  for (let size = 0; ; ) {
    // Windows reports the end of a pipe as an error.
    const count = whenReady(() => unless(["EOF"], () => readSync(descriptor, buffer)) ?? 0);
    if (count === 0) return concatBytes(chunks);
    chunks.push(buffer.slice(0, count));
    size += count;
    requireSmall({ size }, path);
  }
}
