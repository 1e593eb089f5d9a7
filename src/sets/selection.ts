// Which of the files in folders and archives a command looks at.
import type { Entry } from "../archives/archive.js";
import { spellingKey } from "../archives/entry-names.js";
import { requireList } from "../base/errors.js";
import type { FileTree } from "./file-tree.js";
import { Filter } from "./filter.js";
import { entryLocation, type Location, type Role } from "./location.js";

const ASSEMBLY = /\.(dll|exe|netmodule|winmd)$/i;
const ARCHIVE = /\.(nupkg|zip|vsix)$/i;
const DEPENDENCIES = /\.deps\.json$/i;
/** A single-file app for Linux or macOS may have any name. These are large, and never one. */
const NATIVE_LIBRARY = /\.(so(\.\d+)*|dylib|dbg)$/;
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
  /** The parts of the filters that are names and not patterns, because the set has them. */
  readonly literals?: readonly string[];
}

/** @internal */
export interface Selection extends Reach {
  excludes(location: Location): boolean;
  /** Undefined if it is not wanted. `isAnyType` is for a file that is asked for by its name or its type. */
  roleOf(location: Location, isAnyType?: boolean): Role | undefined;
  /** An archive's own names may narrow an exclusion, but never what is included: they could hide its other entries. */
  forEntries(entries: readonly Entry[]): Selection;
}

/** @internal */
export function namesAType(glob: string): boolean {
  return !glob.endsWith("*");
}

/** @internal */
export function isCheckedByName(name: string): boolean {
  return ASSEMBLY.test(name) || ARCHIVE.test(name);
}

/** @internal */
export function isDependencyList(name: string): boolean {
  return DEPENDENCIES.test(name);
}

/** @internal */
export async function selectionOf(
  { paths }: FileTree,
  { include = [], exclude = [] }: Filters,
  reach: Reach,
): Promise<Selection> {
  const excluded = await Filter.of(requireList("exclude", exclude), true, paths);
  const included = await Filter.of(requireList("include", include), true, paths);
  const includedTypes = await Filter.of(include.filter(namesAType), false, paths);
  const literals = new Set(reach.literals);
  const excluding = (ownLiterals: ReadonlySet<string>): Selection => ({
    ...reach,
    excludes: (location) => excluded.matches(location, ownLiterals),
    roleOf(location, isAnyType = false) {
      const { path } = location;
      if (excluded.matches(location, ownLiterals)) return undefined;
      if (ARCHIVE.test(path)) return "archive";
      if (reach.dependencies && isDependencyList(path)) return "dependencies";
      if (includedTypes.matches(location, literals)) return "file";
      if ((isAnyType || ASSEMBLY.test(path)) && (include.length === 0 || included.matches(location, literals)))
        return "file";
      return reach.bundles && !NATIVE_LIBRARY.test(path) ? "bundle" : undefined;
    },
    forEntries: (entries) =>
      excluding(
        new Set([
          ...literals,
          ...(excluded.isAmbiguous ? excluded.literalsIn(entries.flatMap(({ places }) => places)) : []),
        ]),
      ),
  });
  return excluding(literals);
}

/**
 * @internal The roles that an entry has at each place where it may be unpacked, the weightiest first. A glob that
 * excludes one spelling of a place excludes them all.
 */
export function rolesOfEntry(selection: Selection, archive: Location, { name, places, isAssembly }: Entry): Role[] {
  const names = places.length === 0 ? [] : [...new Set([name, ...places])];
  const excluded = names.filter((place) => selection.excludes(entryLocation(archive, place))).map(spellingKey);
  const roles = names
    .filter((place) => excluded.length === 0 || !excluded.includes(spellingKey(place)))
    .map((place) => selection.roleOf(entryLocation(archive, place), isAssembly));
  return ROLES.filter((role) => roles.includes(role));
}
