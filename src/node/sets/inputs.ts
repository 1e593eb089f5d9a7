// Turns the paths of a command line into the files on disk that it means.
import { type Dirent, existsSync, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { requireList, StrongNameError } from "../../base/errors.js";
import { compareText, linesOf } from "../../base/text.js";
import type { FileSet } from "../../sets/file-set.js";
import { byPath, type Input, type Location } from "../../sets/location.js";
import { namesAType, type Selection } from "../../sets/selection.js";
import { readTextFile } from "../small-file.js";
import { reading } from "../system-errors.js";
import { DISK } from "./disk.js";

/** A path is a file, a folder, a glob or `@list`. */
export function diskSet(paths: readonly string[]): FileSet {
  return { ...DISK, candidates: (selection) => expand(paths, selection) };
}

/** A folder that cannot be listed comes as an input, which then fails to open. */
async function expand(paths: readonly string[], selection: Selection): Promise<Input[]> {
  const finder = new Finder(selection);
  for (const path of requireList("paths", paths).flatMap(expandList)) {
    if (existsSync(path) || !/[*?[{]/.test(path)) finder.addNamed(path);
    else await finder.addGlob(path);
  }
  return finder.finish();
}

/** A list has one path or glob a line, from the current folder. */
function expandList(argument: string): string[] {
  if (!argument.startsWith("@") || existsSync(argument)) return [argument];
  return linesOf(readTextFile(argument.slice(1)))
    .map((line) => line.trim())
    .filter((line) => line !== "" && (!line.startsWith("#") || existsSync(line)))
    .map((line) => line.replace(/^(["'])(.*)\1$/, "$2"))
    .map((line) => (existsSync(line) ? line : line.replaceAll("\\", "/")));
}

/** A glob is matched during the same walk as a folder, so that what cannot be read is reported and not passed over. */
interface Search {
  readonly pattern: string;
  readonly isAnyType: boolean;
  isMatch(relativePath: string): boolean;
  hasMatched: boolean;
}

interface Folder extends Location {
  /** Without one, all in the folder is wanted. */
  readonly search?: Search;
  readonly depthLeft?: number;
}

class Finder {
  readonly #selection: Selection;
  readonly #inputs = new Map<string, Input>();
  readonly #visitedFolders = new Set<string>();
  /** Linked folders come last, so that a file is found by its real path if that is in the set. */
  readonly #linkedFolders: Folder[] = [];
  readonly #searches: Search[] = [];

  constructor(selection: Selection) {
    this.#selection = selection;
  }

  addNamed(path: string): void {
    if (reading(path, () => statSync(path)).isDirectory()) this.#walk({ path, relativePath: "" });
    else this.#add({ path, relativePath: basename(path), isNamed: true }, true);
  }

  async addGlob(pattern: string): Promise<void> {
    const glob = sep === "\\" ? pattern.replaceAll("\\", "/") : pattern;
    const { default: picomatch } = await import("picomatch");
    const { base, glob: rest } = picomatch.scan(glob);
    const depthLeft = rest.includes("**") ? Number.POSITIVE_INFINITY : rest.split("/").length;
    const isMatch = picomatch(rest.replace(/\/$/, "") || ".", { dot: true, nonegate: true, windows: sep === "\\" });
    const search = { pattern, isMatch, isAnyType: namesAType(glob), hasMatched: false };
    this.#searches.push(search);
    if (existsSync(base || ".")) this.#walk({ path: base || ".", relativePath: "", search, depthLeft });
  }

  finish(): Input[] {
    for (const folder of this.#linkedFolders) this.#walk(folder);
    const path = this.#searches.find(({ hasMatched }) => !hasMatched)?.pattern;
    if (path !== undefined) throw new StrongNameError("not-found", "Nothing matches it.", "Check the path.", { path });
    return [...this.#inputs.values()].sort(byPath);
  }

  #add(input: Omit<Input, "role">, isAnyType: boolean): void {
    const key = resolve(input.path);
    const role = this.#selection.roleOf(input, isAnyType);
    // To open a pipe or a device, only to see whether it is an app, could disturb what uses it.
    if (role === "bundle" && !statOf(input.path)?.isFile()) return;
    const earlier = this.#inputs.get(key);
    if (role && (input.isNamed || !earlier || earlier.role === "bundle")) this.#inputs.set(key, { ...input, role });
  }

  #walk(folder: Folder): void {
    const { search, depthLeft = 0 } = folder;
    for (const entry of this.#list(folder)) {
      const location = { path: join(folder.path, entry.name), relativePath: join(folder.relativePath, entry.name) };
      const isMatch = search?.isMatch(location.relativePath) ?? true;
      if (search && isMatch) search.hasMatched = true;
      const isLinkedFolder = entry.isSymbolicLink() && statOf(location.path)?.isDirectory();
      if (!entry.isDirectory() && !isLinkedFolder) {
        if (isMatch) this.#add({ ...location, isNamed: false }, search?.isAnyType ?? false);
      } else if (isMatch || depthLeft > 1) {
        const below = isMatch ? location : { ...location, search, depthLeft: depthLeft - 1 };
        if (isLinkedFolder) this.#linkedFolders.push(below);
        else this.#walk(below);
      }
    }
  }

  #list(folder: Folder): Dirent[] {
    if (folder.relativePath !== "" && this.#selection.excludes(folder)) return [];
    try {
      const real = `${folder.search?.pattern ?? ""}\0${realpathSync.native(folder.path)}`;
      if (this.#visitedFolders.has(real)) return [];
      this.#visitedFolders.add(real);
      return readdirSync(folder.path, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
    } catch {
      this.#inputs.set(resolve(folder.path), {
        path: folder.path,
        relativePath: folder.relativePath,
        isNamed: false,
        role: "file",
      });
      return [];
    }
  }
}

function statOf(path: string): Stats | undefined {
  return existsSync(path) ? statSync(path) : undefined;
}
