// What was dropped, as a set of files.
import type { FileSet } from "../../sets/file-set.js";
import { portableSet } from "../../sets/in-memory.js";
import { byPath } from "../../sets/location.js";
import { NamedTree } from "../../sets/memory-tree.js";
import { readingAhead } from "./blob-source.js";

export interface Dropped {
  /** With forward slashes, from the name of the folder that was dropped. */
  readonly path: string;
  /** Null for a file or a folder that the browser could not open. */
  readonly blob: Blob | null;
  /** It was given by itself, so it counts whatever its type. */
  readonly isNamed: boolean;
}

export function droppedSet(files: readonly Dropped[]): FileSet {
  const inOrder = files.toSorted(byPath);
  const indexes = new Map(inOrder.map(({ path }, index) => [path, index]));
  const tree = new NamedTree(indexes, readingAhead(inOrder.map(({ blob }) => blob)));
  // There is no telling what an unopened one holds, so it must fail.
  const inputs = files.map(({ path, blob, isNamed }) => ({ path, relativePath: path, isNamed: isNamed || !blob }));
  return portableSet(tree, inputs);
}
