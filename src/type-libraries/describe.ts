// What `sn inspect` shows of a file's type libraries.
import type { ByteSource } from "../base/byte-source.js";
import { isTypeLibraryFile, openTypeLibrary, soundTypeLibrariesIn } from "./find.js";
import type { LibraryIdentity } from "./model.js";

export interface TypeLibraryDescription {
  /** Its number among a PE file's TYPELIB resources. Null where it is a file of its own. */
  readonly resource: number | null;
  readonly name: string;
  readonly guid: string;
  /** "major.minor". */
  readonly version: string;
  readonly bits: number;
  readonly imports: readonly { readonly fileName: string; readonly guid: string; readonly version: string }[];
}

/** @internal A damaged resource is passed over, since the file around it may be sound. */
export function describeTypeLibraries(source: ByteSource): TypeLibraryDescription[] {
  const identity = ({ guid, major, minor }: LibraryIdentity): { guid: string; version: string } => ({
    guid,
    version: `${major}.${minor}`,
  });
  const found = isTypeLibraryFile(source)
    ? [{ resource: null, library: openTypeLibrary(source) }]
    : soundTypeLibrariesIn(source);
  return found.map(({ resource, library }) => ({
    resource,
    name: library.name,
    ...identity(library),
    bits: 8 * library.pointerSize,
    imports: library.imports.map((imported) => ({ fileName: imported.fileName, ...identity(imported) })),
  }));
}
