// A single-file app: a native host, the app's files, and a manifest of them to which a mark in the host points.
import { type ByteSource, occurrences, overlap } from "../base/byte-source.js";
import { decodeUtf8, encodeUtf8, fromHex, toLatin1 } from "../base/encodings.js";
import { hasCode, malformed, StrongNameError, unlessMalformed } from "../base/errors.js";
import { Region } from "../base/region.js";
import { readNativeImage, startsLikeProgram } from "../executables/native-image.js";
import type { Program } from "../executables/program.js";
import { isPeFile } from "../pe/image.js";
import type { Budget, Entry } from "./archive.js";
import { placesOf } from "./entry-names.js";

/** The eight bytes before it hold the manifest's offset, which is zero in a host that has none. */
const MARK = fromHex("8b1202b96a612038727b930214d7a03213f5b9e6efae3318ee3b2dce24b36aae");
/** .NET Core 3 wrote version 1, and .NET 5 version 2. Since .NET 6 it is 6. */
const VERSIONS = { withLocations: 2, withCompression: 6, newest: 6, implausible: 0x100 } as const;
/** Those of deps.json and runtimeconfig.json, which are entries too, and the flags. */
const LOCATIONS_SIZE = 40;
const SMALLER_THAN_ANY_HOST = 32 * 1024;
const ASSEMBLY_TYPE = 1;
/** The manifest's offset and its version. */
const NUMBER_SIZE = 8;

export interface Bundle {
  /** An Authenticode signature on such a host covers its entries too. */
  readonly isInPeFile: boolean;
  readonly entries: readonly Entry[];
}

/** Undefined for any other file, even one that is junk. */
export function openBundle(source: ByteSource, budget: Budget): Bundle | undefined {
  try {
    const found = hostsIn(source).flatMap((program) => {
      const offset = findManifest(program);
      return offset === undefined ? [] : { program, offset };
    });
    if (found.length === 0) return undefined;
    // A fat Mach-O file has a bundle for each processor.
    const entries = found.flatMap(({ program, offset }) =>
      readEntries(program.file, offset, found.length > 1 ? `${program.machine}/` : "", budget),
    );
    return { isInPeFile: isPeFile(source), entries };
  } catch (error) {
    if (!hasCode(error, "malformed")) throw error;
    const reason = `It is a single-file .NET app, or holds one, whose files cannot be listed. ${error.reason}`;
    throw new StrongNameError("bad-archive", reason, "Publish or download it again, or leave it out with --exclude.");
  }
}

/** For a file that cannot be read: whether it may be one. Every host is larger, and `My.Tool` has no usual extension. */
export function looksLikeBundle(name: string, size: number): boolean {
  return size > SMALLER_THAN_ANY_HOST && !/\.[a-z0-9]+$/.test(name);
}

/** True too for one that is damaged. */
export function mayBeBundle(source: ByteSource): boolean {
  try {
    return hostsIn(source).some((program) => findManifest(program) !== undefined);
  } catch (error) {
    if (hasCode(error, "malformed")) return true;
    throw error;
  }
}

/** A loader may run what has headers that we call damaged, so such a file is searched whole. */
function hostsIn(source: ByteSource): readonly Program[] {
  if (!startsLikeProgram(source)) return [];
  const whole = { file: new Region(source, "the file"), machine: "", constants: [] };
  return unlessMalformed(() => readNativeImage(source)?.programs ?? []) ?? [whole];
}

function findManifest({ file, constants }: Program): number | undefined {
  const offsets = new Set<number>();
  let isAstray = false;
  for (const at of occurrences(file, MARK)) {
    const offset = at < NUMBER_SIZE ? 0 : file.u64(at - NUMBER_SIZE);
    if (offset === 0) continue;
    if (offset > at && isManifestAt(file, offset)) offsets.add(offset);
    // A tool that reads bundles has the mark among its constants. A host has it in its variables.
    else isAstray ||= !constants.some((range) => overlap(range, { offset: file.offset + at, size: 1 }));
    if (offsets.size > 1) throw malformed("It points to two manifests.");
  }
  if (offsets.size === 0 && isAstray) throw malformed("It is cut short or damaged: its manifest is not there.");
  return [...offsets][0];
}

function isManifestAt(file: Region, offset: number): boolean {
  if (offset + NUMBER_SIZE > file.size) return false;
  const [major, minor] = [file.u32(offset), file.u32(offset + 4)];
  return major > 0 && major < VERSIONS.implausible && minor < VERSIONS.implausible;
}

function readEntries(file: Region, offset: number, folder: string, budget: Budget): Entry[] {
  const manifest = file.part("the manifest", offset);
  const version = manifest.u32(0);
  if (version > VERSIONS.newest) throw malformed(`Its manifest has version ${version}, which this sn does not know.`);
  const count = manifest.u32(8);
  if (count === 0) throw malformed("Its manifest is empty.");
  budget.spendEntries(count);

  let at = 12;
  const take = (size: number): number => {
    at += size;
    return at - size;
  };
  // As .NET's BinaryWriter has it. The host takes two bytes of length at most.
  const takeText = (): string => {
    const low = manifest.u8(take(1));
    const high = low & 0x80 ? manifest.u8(take(1)) : 0;
    if (high & 0x80) throw malformed("A name in its manifest is too long.");
    const length = (low & 0x7f) | (high << 7);
    return decodeUtf8(manifest.bytes(take(length), length));
  };
  takeText();
  if (version >= VERSIONS.withLocations) take(LOCATIONS_SIZE);

  return Array.from({ length: count }, (): Entry => {
    const [start, size] = [manifest.u64(take(8)), manifest.u64(take(8))];
    const packedSize = version >= VERSIONS.withCompression ? manifest.u64(take(8)) : 0;
    const isAssembly = manifest.u8(take(1)) === ASSEMBLY_TYPE;
    const name = folder + takeText();
    const packed = file.part(`the entry "${name}"`, start, packedSize || size);
    budget.spendBytes(size);
    // The host may write its files out, and then a name goes the way of any other.
    const stored = toLatin1(encodeUtf8(name));
    const places = placesOf({ directory: stored, local: stored, unicode: [] }, false);
    return { name, places, isAssembly, size, content: { packed, isDeflated: packedSize > 0 } };
  });
}
