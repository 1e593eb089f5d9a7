// Which of the files in folders and archives a command looks at.
import { requireList } from "../base/errors.js";
import type { Location } from "./location.js";

const ASSEMBLY = /\.(dll|exe|netmodule|winmd)$/i;
const ARCHIVE_TYPES = "\\.(?:nupkg|zip|vsix)";
const ARCHIVE = new RegExp(`${ARCHIVE_TYPES}$`, "i");
const INTO_ARCHIVE = new RegExp(`(?<=${ARCHIVE_TYPES})!`, "i");

export interface Filters {
  /** Globs. They narrow the usual files; one that does not end in `*` also brings in files of other types. */
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
}

/** @internal */
export interface Selection {
  excludes(location: Location): boolean;
  /** `isAnyType` is for a file that the user asked for by its name or its type. */
  takes(location: Location, isAnyType?: boolean): boolean;
}

/** @internal */
export function isArchiveName(path: string): boolean {
  return ARCHIVE.test(path);
}

/** @internal A path as it is shown, cut into the file on disk and then the entry within each archive. */
export function archiveSteps(path: string): string[] {
  return path.split(INTO_ARCHIVE);
}

/** @internal */
export function namesAType(glob: string): boolean {
  return !glob.endsWith("*");
}

/** @internal */
export async function selectionOf({ include = [], exclude = [] }: Filters): Promise<Selection> {
  const excludes = await matcher(requireList("exclude", exclude), true);
  const includes = await matcher(requireList("include", include), true);
  const includesType = await matcher(include.filter(namesAType), false);
  return {
    excludes,
    takes(location, isAnyType = false) {
      if (excludes(location)) return false;
      if (isArchiveName(location.path) || includesType(location)) return true;
      return (isAnyType || ASSEMBLY.test(location.path)) && (include.length === 0 || includes(location));
    },
  };
}

/** A glob matches at any depth below the folder that was named, or the whole path as it is shown. */
async function matcher(globs: readonly string[], withContents: boolean): Promise<(location: Location) => boolean> {
  const patterns = globs.map((glob) => withSlashes(glob).replace(/\/$/, "")).filter(Boolean);
  if (patterns.length === 0) return () => false;
  const { default: picomatch } = await import("picomatch");
  const whole = patterns.flatMap((pattern) => (withContents ? [pattern, `${pattern}/**`] : pattern));
  const options = { dot: true, nocase: true, nonegate: true };
  const matchesWhole = picomatch(whole, options);
  const matchesPart = picomatch(
    whole.map((pattern) => `**/${pattern}`),
    options,
  );
  return ({ path, relativePath }) => matchesPart(withSlashes(relativePath)) || matchesWhole(withSlashes(path));
}

function withSlashes(path: string): string {
  return archiveSteps(path).join("/").replaceAll("\\", "/").replace(/^\.\//, "");
}
