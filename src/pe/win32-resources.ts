// The `.rsrc` section: a tree by type, name and language (Microsoft's "PE Format").
import { ByteWriter } from "../base/byte-writer.js";
import { decodeUtf16, encodeUtf16 } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { compareText } from "../base/text.js";
import type { PeImage } from "./image.js";

export type ResourceId = number | string;

export interface Win32Resource {
  readonly type: ResourceId;
  readonly name: ResourceId;
  readonly language: number;
  readonly data: Uint8Array;
}

/** On an entry's first word it marks a name, and on its second a subdirectory. */
const HIGH_BIT = 0x80000000;
const [DIRECTORY_SIZE, ENTRY_SIZE, LEAF_SIZE] = [16, 8, 16];
const LEVELS = ["type", "name", "language"] as const;

export function writeWin32Resources(resources: readonly Win32Resource[], address: number): Uint8Array {
  const section = new ByteWriter();
  const names: { entry: number; name: string }[] = [];
  // Each level comes whole before the next. `entry` is where a group's parent points to it.
  let groups: { entry?: number; members: readonly Win32Resource[] }[] = [{ members: resources }];
  for (const level of LEVELS) {
    groups = groups.flatMap(({ entry, members }) => {
      if (entry !== undefined) section.setU32(entry + 4, HIGH_BIT | section.size);
      const children = groupedBy(level, members);
      const namedCount = children.filter(([id]) => typeof id === "string").length;
      section.zeros(DIRECTORY_SIZE - 4).u16(namedCount, children.length - namedCount);
      return children.map(([id, its]) => {
        if (typeof id === "string") names.push({ entry: section.size, name: id });
        return { entry: section.u32(typeof id === "string" ? 0 : id, 0).size - ENTRY_SIZE, members: its };
      });
    });
  }
  const leaves = section.size;
  section.zeros(LEAF_SIZE * groups.length);
  for (const { entry, name } of names) {
    section.setU32(entry, HIGH_BIT | section.size);
    section.u16(name.length).bytes(encodeUtf16(name));
  }
  for (const [index, { entry = 0, members }] of groups.entries()) {
    const [{ type, name, data }, another] = members as [Win32Resource, Win32Resource?];
    if (another)
      throw new StrongNameError(
        "invalid-argument",
        `The Win32 resource ${type}/${name} is there twice.`,
        "Remove one.",
      );
    const leaf = leaves + index * LEAF_SIZE;
    section.setU32(entry + 4, leaf);
    section.setU32(leaf, address + section.align(8).size);
    section.setU32(leaf + 4, data.length);
    section.bytes(data);
  }
  return section.align(4).written();
}

/** Windows searches by halves: names come first, in upper case, and then numbers. */
function groupedBy(
  level: (typeof LEVELS)[number],
  resources: readonly Win32Resource[],
): [ResourceId, Win32Resource[]][] {
  const groups = new Map<ResourceId, Win32Resource[]>();
  for (const resource of resources) {
    const id = resource[level];
    const key = typeof id === "string" ? id.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : id;
    if (!groups.get(key)?.push(resource)) groups.set(key, [resource]);
  }
  return [...groups].sort(([a], [b]) => {
    if (typeof a === "number") return typeof b === "number" ? a - b : 1;
    return typeof b === "number" ? -1 : compareText(a, b);
  });
}

/** The resources of one type by name, each in its first language. */
export function readWin32Resources(image: PeImage, type: ResourceId): Map<ResourceId, () => Region> {
  const directory = image.directory("resources");
  if (!directory) return new Map();
  const section = image.regionAt("the Win32 resources", directory);
  const entriesOf = (pointer: number): { id: () => ResourceId; target: number }[] => {
    const at = pointer & ~HIGH_BIT;
    return Array.from({ length: section.u16(at + 12) + section.u16(at + 14) }, (_, index) => {
      const entry = at + DIRECTORY_SIZE + index * ENTRY_SIZE;
      return { id: () => idAt(section, entry), target: section.u32(entry + 4) };
    });
  };
  const dataOf = (languages: number): Region => {
    const leaf = section.u32((languages & ~HIGH_BIT) + DIRECTORY_SIZE + 4);
    return image.regionAt("a Win32 resource", { rva: section.u32(leaf), size: section.u32(leaf + 4) });
  };
  const names = entriesOf(0).find(({ id }) => id() === type);
  return new Map((names ? entriesOf(names.target) : []).map(({ id, target }) => [id(), () => dataOf(target)]));
}

/** A name is cut at a length that no real one has, since any number of entries may share it. */
function idAt(section: Region, entry: number): ResourceId {
  const id = section.u32(entry);
  if (id < HIGH_BIT) return id;
  return decodeUtf16(section.bytes(id - HIGH_BIT + 2, 2 * Math.min(section.u16(id - HIGH_BIT), 256)));
}
