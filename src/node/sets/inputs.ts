// Turns the paths of a command line into the files on disk that it means.
import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join, relative, resolve, sep } from "node:path";
import { StrongNameError } from "../../base/errors.js";
import { compareText, linesOf } from "../../base/text.js";
import { readTextFile } from "../small-file.js";
import { reading } from "../system-errors.js";
import { type Location, namesAType, type Selection } from "./selection.js";

export interface Input extends Location {
  /** The user gave this very file, and not its folder or a glob. */
  readonly isNamed: boolean;
}

/** In path order. A folder that cannot be listed comes as an input, which then fails to open. */
export async function findInputs(paths: readonly string[], selection: Selection): Promise<Input[]> {
  if (!Array.isArray(paths)) throw new StrongNameError("invalid-argument", '"paths" must be an array.', "Pass [path].");
  const finder = new Finder(selection);
  for (const path of paths.flatMap(expandList)) {
    if (existsSync(path) || !/[*?[{]/.test(path)) finder.addNamed(path);
    else await finder.addGlob(path);
  }
  return finder.finish();
}

export function byPath(a: { path: string }, b: { path: string }): number {
  return compareText(a.path, b.path);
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

class Finder {
  readonly #selection: Selection;
  readonly #inputs = new Map<string, Input>();
  readonly #visitedFolders = new Set<string>();
  /** Linked folders come last, so that a file is found by its real path if that is in the set. */
  readonly #linkedFolders: Location[] = [];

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
    const options = { cwd: base || ".", dot: true, onlyFiles: false, expandDirectories: false };
    const matches = rest === "" ? [] : (await import("tinyglobby")).globSync(rest, options);
    if (matches.length === 0) {
      throw new StrongNameError("not-found", "Nothing matches it.", "Check the path.", { path: pattern });
    }
    for (const match of matches) {
      const location = { path: join(base, match), relativePath: relative(".", match) };
      if (match.endsWith("/")) this.#walk(location);
      else this.#add({ ...location, isNamed: false }, namesAType(glob));
    }
  }

  finish(): Input[] {
    for (const folder of this.#linkedFolders) this.#walk(folder);
    return [...this.#inputs.values()].sort(byPath);
  }

  #add(input: Input, isAnyType: boolean): void {
    const key = resolve(input.path);
    if ((input.isNamed || !this.#inputs.has(key)) && this.#selection.takes(input, isAnyType))
      this.#inputs.set(key, input);
  }

  #walk(folder: Location): void {
    for (const entry of this.#list(folder)) {
      const location = { path: join(folder.path, entry.name), relativePath: join(folder.relativePath, entry.name) };
      if (entry.isDirectory()) this.#walk(location);
      else if (entry.isSymbolicLink() && isFolder(location.path)) this.#linkedFolders.push(location);
      else this.#add({ ...location, isNamed: false }, false);
    }
  }

  #list(folder: Location): Dirent[] {
    if (folder.relativePath !== "" && this.#selection.excludes(folder)) return [];
    try {
      const real = realpathSync.native(folder.path);
      if (this.#visitedFolders.has(real)) return [];
      this.#visitedFolders.add(real);
      return readdirSync(folder.path, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
    } catch {
      this.#inputs.set(resolve(folder.path), { ...folder, isNamed: false });
      return [];
    }
  }
}

function isFolder(link: string): boolean {
  return existsSync(link) && statSync(link).isDirectory();
}
