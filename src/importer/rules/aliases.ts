// An alias of an enum, a record or an interface is a full copy under another name. Any other dissolves into its type.
import { MAX_DEPTH } from "../../metadata/members.js";
import type { TypeDescription } from "../../type-libraries/model.js";
import { type Library, type LibraryType, nameOf } from "../library.js";
import { IID, STDOLE_GUID } from "../stdole.js";
import { circular } from "./conversion.js";

/** A type with its pointers counted and its aliases followed. */
export interface Peeled {
  readonly pointers: number;
  /** Never a pointer. For a named type, see `type`. */
  readonly description: TypeDescription;
  readonly library: Library;
  /** What is named: a copy, or a type that is no alias. */
  readonly type?: LibraryType;
  /** The full name of the outermost alias. */
  readonly alias: string | undefined;
}

export function peel(start: TypeDescription, home: Library): Peeled {
  let [description, library, pointers] = [start, home, 0];
  let alias: string | undefined;
  for (let aliases = 0; aliases <= MAX_DEPTH; aliases++) {
    for (; description.kind === "pointer"; description = description.of) pointers++;
    if (description.kind !== "named") return { pointers, description, library, alias };
    const type = library.resolve(description.type);
    if (type.info.aliased) alias ??= nameOf(type).name;
    if (!type.info.aliased || isCopy(type)) return { pointers, description, library, type, alias };
    [description, library] = [type.info.aliased, type.library];
  }
  throw circular();
}

/** The type itself, unless it is an alias that leads to another by names alone. */
export function originalOf(start: LibraryType): LibraryType {
  let type = start;
  for (let aliases = 0; type.info.aliased?.kind === "named"; aliases++) {
    if (aliases > MAX_DEPTH) throw circular();
    type = type.library.resolve(type.info.aliased.type);
  }
  return type;
}

export function isCopy(alias: LibraryType): boolean {
  const original = originalOf(alias);
  const { assembly } = alias.library.source;
  if (["alias", "module", "coclass"].includes(original.info.kind) || isBuiltIn(original)) return false;
  if (assembly) return assembly.find(alias.info) !== undefined;
  return original.library === alias.library || hasMembers(original.library);
}

/** .NET has types of its own for these. */
function isBuiltIn(type: LibraryType): boolean {
  return isGuid(type) || Object.values<string | undefined>(IID).includes(type.info.guid);
}

export function isGuid({ info, library }: LibraryType): boolean {
  return info.name === "GUID" && library.source.model.guid === STDOLE_GUID;
}

export function hasMembers({ source }: Library): boolean {
  return !source.isOutline && source.model !== source.assembly?.outline;
}
