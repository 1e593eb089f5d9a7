// What an interface is derived from, and which coclass speaks for it.
import { TYPE_FLAGS } from "../../type-libraries/model.js";
import type { Library, LibraryType } from "../library.js";
import { IID } from "../stdole.js";
import { originalOf } from "./aliases.js";
import { INTERFACE_TYPE } from "./attributes.js";
import type { Conversion } from "./conversion.js";

export type InterfaceKind = keyof typeof INTERFACE_TYPE;

function isInterface({ info }: LibraryType): boolean {
  return info.kind === "interface" || info.kind === "dispatch";
}

/** IUnknown or IDispatch, whose methods the runtime supplies. */
export function isRoot({ info }: LibraryType): boolean {
  return info.guid === IID.unknown || info.guid === IID.dispatch;
}

export function baseOf({ info, library }: LibraryType): LibraryType | undefined {
  return info.base && originalOf(library.resolve(info.base));
}

/** Undefined for what is not derived from IUnknown, and so is not COM. */
export function interfaceKind(conversion: Conversion, type: LibraryType): InterfaceKind | undefined {
  return conversion.once(findKind, type);
}

function findKind(conversion: Conversion, type: LibraryType): InterfaceKind | undefined {
  const { info, library } = type;
  if (!isInterface(type)) return undefined;
  if (isRoot(type)) return info.guid === IID.unknown ? "unknown" : "dual";
  if (info.kind === "dispatch") return info.flags & TYPE_FLAGS.dual ? "dual" : "dispatch";
  const existing = library.source.assembly?.interfaceFor(info);
  if (existing)
    return (Object.keys(INTERFACE_TYPE) as InterfaceKind[]).find(
      (kind) => INTERFACE_TYPE[kind] === existing.interfaceType,
    );
  const base = baseOf(type);
  const kind = base && interfaceKind(conversion, base);
  return kind === "dispatch" ? "dual" : kind;
}

/** A coclass's interfaces or its sources, each once, with the default first. */
export function listedInterfaces({ info, library }: LibraryType, wantsSources: boolean): LibraryType[] {
  const listed = info.interfaces.filter(({ isSource }) => isSource === wantsSources);
  const inOrder = [...listed.filter(({ isDefault }) => isDefault).slice(0, 1), ...listed];
  return [...new Set(inOrder.map(({ type }) => originalOf(library.resolve(type))))];
}

/** The coclass of which this interface alone is the default. Signatures name that, so that `new` and events work on it. */
export function coclassFor(conversion: Conversion, type: LibraryType): LibraryType | undefined {
  return conversion.once(coclassesByDefault, type.library).get(type);
}

function coclassesByDefault(_: Conversion, library: Library): Map<LibraryType, LibraryType | undefined> {
  const coclasses = new Map<LibraryType, LibraryType | undefined>();
  for (const coclass of library.types) {
    const own = coclass.info.interfaces.filter(({ isSource }) => !isSource);
    const first = own.find(({ isDefault }) => isDefault) ?? own[0];
    // An interface of another library does not know this coclass, so that library need not be opened.
    if (!first || first.type.library) continue;
    const type = originalOf(library.resolve(first.type));
    coclasses.set(type, coclasses.has(type) ? undefined : coclass);
  }
  return coclasses;
}
