// Places in an MSFT type library, as `winedump dump` shows them, for making what widl cannot.
import { readBytes } from "../../src/base/byte-source.js";
import { AssemblyBuilder } from "../../src/metadata/builder.js";
import { edited } from "./fixtures.js";

/** Calls `edit` with a copy, and with ways to find things in it. */
export function editedLibrary(bytes, edit) {
  return edited(bytes, (copy) => {
    const int = (at) => copy.readInt32LE(at);
    const count = int(0x20);
    const directory = 0x54 + 4 * count;
    const segment = (index) => int(directory + 16 * index);
    const nameAt = (offset) => segment(7) + offset + 12;
    const name = (offset) => copy.toString("latin1", nameAt(offset), nameAt(offset) + copy[nameAt(offset) - 4]);
    const types = Array.from({ length: count }, (_, index) => segment(0) + 100 * index);
    const type = (wanted) => types.find((at) => name(int(at + 0x34)) === wanted);
    /** The record of a type's member, by its place. */
    const member = (owner, index) => {
      const block = int(type(owner) + 4);
      const members = copy.readUInt16LE(type(owner) + 0x18) + copy.readUInt16LE(type(owner) + 0x1a);
      return block + 4 + int(block + 4 + int(block) + 4 * (2 * members + index));
    };
    const href = (wanted) => type(wanted) - segment(0);
    edit(copy, { directory, segment, type, member, href, libraryName: nameAt(int(0x38)) });
  });
}

/** A PE file with these libraries as its TYPELIB resources, by number. */
export function withTypeLibraries(libraries, platform = "x86") {
  const win32Resources = Object.entries(libraries).map(([name, data]) => ({
    type: "TYPELIB",
    name: Number(name),
    language: 0x409,
    data,
  }));
  return Buffer.from(
    readBytes(new AssemblyBuilder("server.dll").write({ platform, target: "library", win32Resources })),
  );
}
