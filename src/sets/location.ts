import { compareText } from "../base/text.js";

export interface Location {
  /** As it is shown: `out/a.nupkg!lib/A.dll`. */
  readonly path: string;
  /** The part of it below the folder that was named, with each archive as a folder: `a.nupkg/lib/A.dll`. */
  readonly relativePath: string;
  /** Its name in the innermost archive, if it is in one. */
  readonly entryName?: string;
}

/** Why a file is opened. A `bundle` is wanted only if it turns out to be a single-file app. */
export type Role = "archive" | "file" | "dependencies" | "bundle";

/** A file of the tree, which may be an archive of many. */
export interface Input extends Location {
  /** The user gave this very file, and not its folder or a glob. */
  readonly isNamed: boolean;
  readonly role: Role;
}

export function entryLocation({ path, relativePath }: Location, entryName: string): Location {
  return { path: `${path}!${entryName}`, relativePath: `${relativePath}/${entryName}`, entryName };
}

/** The whole path, with each archive as a folder. */
export function flatPath({ path, relativePath, entryName }: Location): string {
  return entryName === undefined ? path : path.slice(0, path.length - relativePath.length) + relativePath;
}

export function byPath(a: { path: string }, b: { path: string }): number {
  return compareText(a.path, b.path);
}
