// Turns the paths of a command line into the files on disk that it means.
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { looksLikeBundle } from "../../archives/bundle.js";
import { requireList, StrongNameError } from "../../base/errors.js";
import { linesOf } from "../../base/text.js";
import type { FileSet } from "../../sets/file-set.js";
import { mayBeGlob } from "../../sets/glob.js";
import { byPath, type Input, type Location, type Role } from "../../sets/location.js";
import { namesAType, type Selection } from "../../sets/selection.js";
import { SYSTEM } from "../path-syntax.js";
import { PathMap } from "../real-paths.js";
import { readTextFile } from "../small-file.js";
import { attempt, reading } from "../system-errors.js";
import { DISK } from "./disk.js";
import { Folders } from "./folders.js";
import { expandGlob } from "./glob-search.js";

/** A path is a file, a folder, a glob or `@list`. */
export function diskSet(paths: readonly string[]): FileSet {
  return { ...DISK, candidates: (selection) => expand(paths, selection) };
}

/** A folder that cannot be listed comes as an input, which then fails to open. */
async function expand(paths: readonly string[], selection: Selection): Promise<Input[]> {
  const inputs = new PathMap<Input>();
  const add = (location: Location, isNamed: boolean, isAnyType: boolean): void => {
    const byName = selection.roleOf(location, isAnyType);
    const role = byName === "bundle" ? roleOfOther(location.path) : byName;
    if (!role) return;
    const earlier = inputs.get(location.path);
    if (isNamed || !earlier || earlier.role === "bundle") inputs.set(location.path, { ...location, isNamed, role });
  };
  const folders = new Folders(selection, (folder) =>
    inputs.set(folder.path, { ...folder, isNamed: false, role: "file" }),
  );

  const tops: Location[] = [];
  for (const path of requireList("paths", paths).flatMap(expandList)) {
    if (mayBeGlob(SYSTEM.splitRoot(path).rest) && !existsSync(path)) {
      const matches = await expandGlob(path, folders);
      if (matches.length === 0)
        throw new StrongNameError("not-found", "Nothing matches it.", "Check the path.", { path });
      for (const { location, isFolder } of matches) {
        if (isFolder) tops.push(location);
        else add(location, false, namesAType(path));
      }
    } else if (reading(path, () => statSync(SYSTEM.openable(path))).isDirectory())
      tops.push({ path, relativePath: "" });
    else add({ path, relativePath: SYSTEM.basename(path) }, true, true);
  }
  for (const { location, isFolder } of folders.allBelow(tops)) if (!isFolder) add(location, false, false);
  return inputs.values().sort(byPath);
}

/** A program that cannot be read is looked at, and so fails. To open a pipe or a device could disturb what uses it. */
function roleOfOther(path: string): Role | undefined {
  const stats = attempt(() => statSync(path));
  if (!stats?.isFile()) return undefined;
  const mayRun = (stats.mode & 0o111) !== 0 && looksLikeBundle(SYSTEM.basename(path), stats.size);
  return mayRun && !attempt(() => accessSync(path, constants.R_OK) ?? true) ? "file" : "bundle";
}

/** A list has one path or glob a line, from the current folder. It may have been written on Windows. */
function expandList(argument: string): string[] {
  if (!argument.startsWith("@") || existsSync(argument)) return [argument];
  return linesOf(readTextFile(argument.slice(1)))
    .map((line) => line.trim())
    .filter((line) => line !== "" && (!line.startsWith("#") || existsSync(line)))
    .map((line) => line.replace(/^(["'])(.*)\1$/, "$2"))
    .map((line) => (existsSync(line) ? line : line.replaceAll("\\", SYSTEM.separator)));
}
