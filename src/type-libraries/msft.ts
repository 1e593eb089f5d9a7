// The MSFT format, in which MIDL and widl write type libraries. Microsoft has not documented it.
import { malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { readMembers } from "./members.js";
import { type ListedInterface, TYPE_KINDS, type TypeInfo, type TypeLibrary } from "./model.js";
import { NONE, Segments, TYPE_SIZE } from "./segments.js";

const HEADER = {
  guid: 0x8,
  lcid: 0xc,
  flags: 0x14,
  version: 0x18,
  typeCount: 0x20,
  name: 0x38,
  customData: 0x40,
  size: 0x54,
} as const;
const TYPE = {
  members: 0x4,
  counts: 0x18,
  guid: 0x2c,
  flags: 0x30,
  name: 0x34,
  customData: 0x48,
  linkCount: 0x4c,
  size: 0x50,
  detail: 0x54,
} as const;
const LINK = { size: 16, isDefault: 0x1, isSource: 0x2 } as const;
const [WIN64, HAS_HELP_DLL] = [3, 0x100];
const DIRECTORY_SIZE = 15 * 16;
const NO_GUID = "00000000-0000-0000-0000-000000000000";

/** The types are read only when they are asked for. */
export function readMsft(file: Region): TypeLibrary {
  const header = file.part("the type library's header", 0, HEADER.size);
  const [flags, typeCount] = [header.u32(HEADER.flags), header.u32(HEADER.typeCount)];
  const directoryAt = HEADER.size + (flags & HAS_HELP_DLL ? 4 : 0) + 4 * typeCount;
  const segments = new Segments(
    file,
    file.part("its list of tables", directoryAt, DIRECTORY_SIZE),
    typeCount,
    header.u32(HEADER.lcid),
  );
  const table = segments.regions.types.part("its list of types", 0, typeCount * TYPE_SIZE);
  const pointerSize = (flags & 0xf) === WIN64 ? 8 : 4;
  let types: TypeInfo[] | undefined;
  return {
    name: segments.name(header.u32(HEADER.name)),
    guid: guidAt(segments, header.u32(HEADER.guid)) ?? NO_GUID,
    major: header.u16(HEADER.version),
    minor: header.u16(HEADER.version + 2),
    pointerSize,
    customData: segments.customData(header.u32(HEADER.customData)),
    imports: [...segments.imports.values()],
    get types() {
      types ??= Array.from({ length: typeCount }, (_, index) =>
        readType(file, table.part("a type", index * TYPE_SIZE, TYPE_SIZE), segments, pointerSize),
      );
      return types;
    },
  };
}

function readType(file: Region, entry: Region, segments: Segments, pointerSize: number): TypeInfo {
  const [kind, name, detail] = [
    TYPE_KINDS[entry.u8(0) & 0xf],
    segments.name(entry.u32(TYPE.name)),
    entry.u32(TYPE.detail),
  ];
  if (!kind) throw malformed(`Its type ${name} is of no known kind.`);
  const counts = { functions: entry.u16(TYPE.counts), variables: entry.u16(TYPE.counts + 2) };
  const hasBase = (kind === "interface" || kind === "dispatch") && detail !== NONE;
  return {
    kind,
    name,
    guid: guidAt(segments, entry.u32(TYPE.guid)),
    flags: entry.u16(TYPE.flags),
    alignment: entry.u16(0) >> 11,
    size: entry.u32(TYPE.size),
    customData: segments.customData(entry.u32(TYPE.customData)),
    ...(counts.functions + counts.variables === 0
      ? { functions: [], variables: [] }
      : readMembers(file.part("a type's members", entry.u32(TYPE.members)), counts, segments, pointerSize)),
    base: hasBase ? segments.reference(detail) : undefined,
    aliased: kind === "alias" ? segments.description(detail) : undefined,
    interfaces: kind === "coclass" ? readLinks(segments, detail, entry.u16(TYPE.linkCount)) : [],
  };
}

function readLinks(segments: Segments, first: number, count: number): ListedInterface[] {
  const { links } = segments.regions;
  const listed: ListedInterface[] = [];
  for (let at = first; at !== NONE && listed.length < count; at = links.u32(at + 12)) {
    const flags = links.u32(at + 4);
    segments.spend(LINK.size);
    listed.push({
      type: segments.reference(links.u32(at)),
      isDefault: (flags & LINK.isDefault) !== 0,
      isSource: (flags & LINK.isSource) !== 0,
    });
  }
  return listed;
}

function guidAt(segments: Segments, offset: number): string | undefined {
  const guid = offset === NONE ? NO_GUID : segments.guid(offset);
  return guid === NO_GUID ? undefined : guid;
}
