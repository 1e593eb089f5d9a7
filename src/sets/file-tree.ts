// All that the work on a set knows of where its files are: on a disk, or in memory.
import type { ByteSource } from "../base/byte-source.js";
import { hasCode } from "../base/errors.js";
import { sameText } from "../base/text.js";
import type { OpenSibling } from "../strong-name/member-files.js";

/** As in node:path. */
export interface PathRules {
  dirname(path: string): string;
  basename(path: string): string;
  join(...parts: string[]): string;
  /** One spelling for all that mean the same place. */
  resolve(path: string): string;
}

export interface FileTree {
  readonly paths: PathRules;
  has(path: string): boolean;
  /** The names of a folder's files and folders. Throws for what is no folder. */
  list(folder: string): string[];
  /** Opens a file for as long as `use` runs, and names it in any error. */
  open<T>(path: string, use: (source: ByteSource) => T | Promise<T>): Promise<T>;
}

export function siblingsOf(tree: FileTree, path: string): OpenSibling {
  return (name, use) => tree.open(siblingPath(tree, path, name), use);
}

/** Assemblies name files as on Windows, where case does not count. */
export function siblingPath(tree: FileTree, path: string, name: string): string {
  const { dirname, join } = tree.paths;
  const folder = dirname(path);
  const names = tree.has(join(folder, name)) ? [] : tree.list(folder);
  return join(folder, names.find((other) => sameText(other, name)) ?? name);
}

export function folderAbove({ paths }: FileTree, folder: string): string {
  return ["", ".", ".."].includes(paths.basename(folder)) ? paths.join(folder, "..") : paths.dirname(folder);
}

/** For a search for what may not be there. A folder that cannot be listed has nothing. */
export function namesIn(tree: FileTree, folder: string): string[] {
  try {
    return tree.list(folder);
  } catch (error) {
    return unlessUnreadable(error) || [];
  }
}

export function isFolder(tree: FileTree, path: string): boolean {
  try {
    tree.list(path);
    return true;
  } catch (error) {
    return unlessUnreadable(error);
  }
}

/** Any file may lie in a folder: a socket, a broken link, or another user's secret. */
export function unlessUnreadable(error: unknown): false {
  if (hasCode(error, "not-found", "read-failed")) return false;
  throw error;
}
