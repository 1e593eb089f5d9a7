// What was dropped, as a set of files that are read piece by piece.
import { buffered } from "../../base/buffered-source.js";
import type { ByteSource } from "../../base/byte-source.js";
import { StrongNameError } from "../../base/errors.js";
import type { FileSet } from "../../sets/file-set.js";
import { portableSet } from "../../sets/in-memory.js";
import { NamedTree } from "../../sets/memory-tree.js";

/** Only workers have it, so the DOM's types leave it out. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read is a round trip to the browser, which holds the file. */
const BLOCK_SIZE = 2 ** 20;

export interface Dropped {
  /** With forward slashes, from the name of the folder that was dropped. */
  readonly path: string;
  /** Null for a file or a folder that the browser could not open. */
  readonly blob: Blob | null;
  /** It was given by itself, so it counts whatever its type. */
  readonly isNamed: boolean;
}

export function droppedSet(files: readonly Dropped[]): FileSet {
  const tree = new NamedTree(new Map(files.map(({ path, blob }) => [path, blob])), blobSource);
  // There is no telling what an unopened one holds, so it must fail.
  const inputs = files.map(({ path, blob, isNamed }) => ({ path, relativePath: path, isNamed: isNamed || !blob }));
  return portableSet(tree, inputs);
}

export function blobSource(blob: Blob | null): ByteSource {
  if (!blob) throw unreadable();
  const read = (offset: number, into: Uint8Array): void => {
    const bytes = contentOf(blob.slice(offset, offset + into.length));
    if (bytes?.length !== into.length) throw unreadable();
    into.set(bytes);
  };
  return buffered({ size: blob.size, read }, BLOCK_SIZE);
}

function contentOf(blob: Blob): Uint8Array | undefined {
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
  } catch (error) {
    if (error instanceof DOMException) return undefined;
    throw error;
  }
}

function unreadable(): StrongNameError {
  const reason = "The browser cannot read it: it has changed since it was dropped, or is not yours to read.";
  return new StrongNameError("read-failed", reason, "Choose it again.");
}
