import { compareText } from "../base/text.js";

export interface Location {
  /** As it is shown: `out/a.nupkg!lib/A.dll`. */
  readonly path: string;
  /** The part of it below the folder that was named. */
  readonly relativePath: string;
}

/** A file of the tree, which may be an archive of many. */
export interface Input extends Location {
  /** The user gave this very file, and not its folder or a glob. */
  readonly isNamed: boolean;
}

export function byPath(a: { path: string }, b: { path: string }): number {
  return compareText(a.path, b.path);
}
