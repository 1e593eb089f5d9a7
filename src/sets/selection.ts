// Which of the files in folders and archives a command looks at.
import type { Entry } from "../archives/archive.js";
import { placeKey, spellingKey } from "../archives/entry-names.js";
import { requireList } from "../base/errors.js";
import type { FileTree } from "./file-tree.js";
import { matchesAll, type Part, parseGlob } from "./glob.js";
import { entryLocation, flatPath, type Location, type Role } from "./location.js";

const ASSEMBLY = /\.(dll|exe|netmodule|winmd)$/i;
const ARCHIVE = /\.(nupkg|zip|vsix)$/i;
const DEPENDENCIES = /\.deps\.json$/i;
/** A single-file app for Linux or macOS may have any name. These are large, and never one. */
const NATIVE_LIBRARY = /\.(so(\.\d+)*|dylib|dbg)$/;
/** An exclamation mark that is no part of a glob's syntax. */
const INTO_ARCHIVE = /(?<![[\\])!(?!\()|(?<=\.(?:nupkg|zip|vsix))!/gi;
/** Where an entry's names have several, the first counts. */
const ROLES: readonly Role[] = ["archive", "file", "dependencies", "bundle"];

export interface Filters {
  /** Globs. They narrow the usual files; one that does not end in `*` also brings in files of other types. */
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
}

/** Whether there is such a path, with each archive as a folder. */
type Has = (flatPath: string) => boolean;

/** @internal What a command reads beside assemblies and archives. */
export interface Reach {
  readonly bundles: boolean;
  readonly dependencies?: boolean;
}

/** @internal */
export interface Selection extends Reach {
  excludes(location: Location, hasEntry?: Has): boolean;
  /** Undefined if it is not wanted. `isAnyType` is for a file that is asked for by its name or its type. */
  roleOf(location: Location, isAnyType?: boolean, hasEntry?: Has): Role | undefined;
}

/** @internal */
export function namesAType(glob: string): boolean {
  return !glob.endsWith("*");
}

/** @internal */
export function isDependencyList(name: string): boolean {
  return DEPENDENCIES.test(name);
}

/** @internal */
export async function selectionOf(
  tree: FileTree,
  { include = [], exclude = [] }: Filters,
  reach: Reach,
): Promise<Selection> {
  const matchesExclude = await matcher(requireList("exclude", exclude), true);
  const includes = await matcher(requireList("include", include), true);
  const includesType = await matcher(include.filter(namesAType), false);
  const has: Has = (path) => tree.has(path);
  // An archive's own names may narrow an exclusion, but never what is included: they could hide its other entries.
  const excludes: Selection["excludes"] = (location, hasEntry) =>
    matchesExclude(location, (path) => hasEntry?.(path) || has(path));
  return {
    ...reach,
    excludes,
    roleOf(location, isAnyType = false, hasEntry = undefined) {
      const { path } = location;
      if (excludes(location, hasEntry)) return undefined;
      if (ARCHIVE.test(path)) return "archive";
      if (reach.dependencies && isDependencyList(path)) return "dependencies";
      if (includesType(location, has)) return "file";
      if ((isAnyType || ASSEMBLY.test(path)) && (include.length === 0 || includes(location, has))) return "file";
      return reach.bundles && !NATIVE_LIBRARY.test(path) ? "bundle" : undefined;
    },
  };
}

/**
 * @internal The roles that an entry has at each place where it may be unpacked, the weightiest first. A glob that
 * excludes one spelling of a place excludes them all.
 */
export function entryRoles(
  selection: Selection,
  archive: Location,
  entries: readonly Entry[],
): (entry: Entry) => Role[] {
  const prefix = `${withSlashes(flatPath(archive))}/`;
  let paths: Set<string> | undefined;
  const hasEntry: Has = (path) => {
    paths ??= new Set(entries.flatMap(({ places }) => places.flatMap(withFolders)));
    return path.startsWith(prefix) && paths.has(placeKey(path.slice(prefix.length)));
  };
  return ({ name, places, isAssembly }) => {
    const names = places.length === 0 ? [] : [...new Set([name, ...places])];
    const excluded = names
      .filter((place) => selection.excludes(entryLocation(archive, place), hasEntry))
      .map(spellingKey);
    const roles = names
      .filter((place) => excluded.length === 0 || !excluded.includes(spellingKey(place)))
      .map((place) => selection.roleOf(entryLocation(archive, place), isAssembly, hasEntry));
    return ROLES.filter((role) => roles.includes(role));
  };
}

function withFolders(place: string): string[] {
  const key = placeKey(place);
  return [key, ...Array.from(key.matchAll(/\//g), ({ index }) => key.slice(0, index))];
}

/** A glob matches at any depth below the folder that was named, or the whole path as it is shown. */
async function matcher(
  globs: readonly string[],
  withContents: boolean,
): Promise<(location: Location, has: Has) => boolean> {
  const patterns = globs
    .flatMap((glob) => [...new Set([glob, glob.replace(INTO_ARCHIVE, "/")])])
    .map((glob) => withSlashes(glob).replace(/\/$/, ""))
    .filter(Boolean)
    .map((glob) => (withContents ? `${glob}/**` : glob));
  if (patterns.length === 0) return () => false;
  const parse = async (prefix: string): Promise<Part[][]> =>
    (await Promise.all(patterns.map((pattern) => parseGlob(prefix + pattern, true)))).flat();
  const [wholes, tails] = [await parse(""), await parse("**/")];
  return (location, has) => {
    const names = withSlashes(flatPath(location)).split("/");
    const isMatch = (alternatives: readonly Part[][], tail: readonly string[]): boolean => {
      const above = names.length - tail.length;
      const hasBeside = (index: number, text: string): boolean =>
        has([...names.slice(0, above + index), text].join("/"));
      return alternatives.some((parts) => matchesAll(parts, tail, hasBeside));
    };
    return isMatch(tails, withSlashes(location.relativePath).split("/")) || isMatch(wholes, names);
  };
}

function withSlashes(path: string): string {
  return path.replaceAll("\\", "/").replace(/^\.\//, "");
}
