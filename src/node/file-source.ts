import { closeSync, constants, existsSync, fstatSync, openSync, readdirSync, readSync } from "node:fs";
import { buffered } from "../base/buffered-source.js";
import type { ByteSource } from "../base/byte-source.js";
import { about, StrongNameError } from "../base/errors.js";
import { type FileTree, siblingsOf } from "../sets/file-tree.js";
import type { OpenSibling } from "../strong-name/member-files.js";
import { whenUnlocked } from "./busy-files.js";
import { foldedPath, SYSTEM } from "./path-syntax.js";
import { join } from "./real-paths.js";
import { fileError, reading } from "./system-errors.js";

/** Opens a file for as long as `use` runs, and names it in any error. */
export async function withFile<T>(path: string, use: (source: ByteSource) => T | Promise<T>): Promise<T> {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const descriptor = reading(path, () =>
    whenUnlocked(() => openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0))),
  );
  try {
    return await about(path, () => use(buffered(descriptorSource(descriptor, path))));
  } finally {
    closeSync(descriptor);
  }
}

export const diskTree: FileTree = {
  paths: {
    dirname: SYSTEM.dirname,
    basename: SYSTEM.basename,
    join,
    resolve: SYSTEM.ignoresCase ? foldedPath : SYSTEM.absolute,
  },
  has: (path) => existsSync(SYSTEM.openable(path)),
  list: (folder) => reading(folder, () => readdirSync(SYSTEM.openable(folder))),
  open: withFile,
};

export function filesBeside(path: string): OpenSibling {
  return siblingsOf(diskTree, path);
}

export function descriptorSource(descriptor: number, path: string): ByteSource {
  const stats = reading(path, () => fstatSync(descriptor));
  if (stats.isDirectory()) throw fileError("read-failed", path, "EISDIR");
  if (!stats.isFile())
    throw new StrongNameError("read-failed", "It is not a regular file.", "Save it to a file first.", { path });
  return { size: stats.size, read: (offset, into) => readExactly(descriptor, path, offset, into) };
}

export function readExactly(descriptor: number, path: string, offset: number, into: Uint8Array): void {
  for (let done = 0; done < into.length; ) {
    const count = reading(path, () =>
      readSync(descriptor, into, done, Math.min(into.length - done, 2 ** 30), offset + done),
    );
    if (count === 0) throw changedMeanwhile(path);
    done += count;
  }
}

export function changedMeanwhile(path: string): StrongNameError {
  return new StrongNameError(
    "read-failed",
    "It changed while it was being read.",
    "Try again when nothing else writes to it.",
    { path },
  );
}
