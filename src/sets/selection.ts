// Which of the files in folders and archives a command looks at.
import type { Entry } from "../archives/archive.js";
import { spellingKey } from "../archives/entry-names.js";
import { requireList } from "../base/errors.js";
import { entryLocation, flatPath, type Location, type Role } from "./location.js";

const ASSEMBLY = /\.(dll|exe|netmodule|winmd)$/i;
const ARCHIVE = /\.(nupkg|zip|vsix)$/i;
const DEPENDENCIES = /\.deps\.json$/i;
/** A single-file app for Linux or macOS may have any name. These are large, and never one. */
const NATIVE_LIBRARY = /\.(so(\.\d+)*|dylib|dbg)$/i;
/** An exclamation mark that is no part of a glob's syntax. */
const INTO_ARCHIVE = /(?<![[\\])!(?!\()|(?<=\.(?:nupkg|zip|vsix))!/gi;
/** Where an entry's names have several, the first counts. */
const ROLES: readonly Role[] = ["archive", "file", "dependencies", "bundle"];

export interface Filters {
  /** Globs. They narrow the usual files; one that does not end in `*` also brings in files of other types. */
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
}

/** @internal What a command reads beside assemblies and archives. */
export interface Reach {
  readonly bundles: boolean;
  readonly dependencies?: boolean;
}

/** @internal */
export interface Selection extends Reach {
  excludes(location: Location): boolean;
  /** Undefined if it is not wanted. `isAnyType` is for a file that is asked for by its name or its type. */
  roleOf(location: Location, isAnyType?: boolean): Role | undefined;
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
export async function selectionOf({ include = [], exclude = [] }: Filters, reach: Reach): Promise<Selection> {
  const excludes = await matcher(requireList("exclude", exclude), true);
  const includes = await matcher(requireList("include", include), true);
  const includesType = await matcher(include.filter(namesAType), false);
  return {
    ...reach,
    excludes,
    roleOf(location, isAnyType = false) {
      const { path } = location;
      if (excludes(location)) return undefined;
      if (ARCHIVE.test(path)) return "archive";
      if (reach.dependencies && isDependencyList(path)) return "dependencies";
      if (includesType(location)) return "file";
      if ((isAnyType || ASSEMBLY.test(path)) && (include.length === 0 || includes(location))) return "file";
      return reach.bundles && !NATIVE_LIBRARY.test(path) ? "bundle" : undefined;
    },
  };
}

/**
 * @internal The roles that an entry has at each place where it may be unpacked, the weightiest first. A glob that
 * excludes one spelling of a place excludes them all.
 */
export function rolesOfEntry(selection: Selection, archive: Location, { name, places, isAssembly }: Entry): Role[] {
  if (places.length === 0) return [];
  const names = [...new Set([name, ...places])];
  const excluded = names.filter((place) => selection.excludes(entryLocation(archive, place))).map(spellingKey);
  const roles = names
    .filter((place) => excluded.length === 0 || !excluded.includes(spellingKey(place)))
    .map((place) => selection.roleOf(entryLocation(archive, place), isAssembly));
  return ROLES.filter((role) => roles.includes(role));
}

/** A glob matches at any depth below the folder that was named, or the whole path as it is shown. */
async function matcher(globs: readonly string[], withContents: boolean): Promise<(location: Location) => boolean> {
  const patterns = globs
    .flatMap((glob) => [...new Set([glob, glob.replace(INTO_ARCHIVE, "/")])])
    .map((glob) => withSlashes(glob).replace(/\/$/, ""))
    .filter(Boolean);
  if (patterns.length === 0) return () => false;
  const { default: picomatch } = await import("picomatch");
  const whole = patterns.flatMap((pattern) => (withContents ? [pattern, `${pattern}/**`] : pattern));
  const options = { dot: true, flags: "is", nonegate: true };
  const matchesWhole = picomatch(whole, options);
  const matchesPart = picomatch(
    whole.map((pattern) => `**/${pattern}`),
    options,
  );
  return (location) => matchesPart(withSlashes(location.relativePath)) || matchesWhole(withSlashes(flatPath(location)));
}

function withSlashes(path: string): string {
  return path.replaceAll("\\", "/").replace(/^\.\//, "");
}
