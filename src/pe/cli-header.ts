// ECMA-335 II.25.3.3.
import type { Patch } from "../base/byte-source.js";
import { uint32s } from "../base/bytes.js";
import { malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { type AddressSpace, type DataDirectory, directoryAt, type PeImage } from "./image.js";

export const CLI_HEADER_SIZE = 72;
const FIELDS = { metadata: 8, flags: 16, resources: 24, strongNameSignature: 32, managedNativeHeader: 64 } as const;

export const STRONG_NAME_SIGNED = 0x8;

export interface CliHeader {
  readonly region: Region;
  readonly flags: number;
  readonly metadata: Region;
  readonly metadataDirectory: DataDirectory;
  readonly resources: DataDirectory | undefined;
  readonly strongNameSignature: DataDirectory | undefined;
  readonly managedNativeHeader: DataDirectory | undefined;
}

/** Undefined for a native file. */
export function readCliHeader(image: PeImage): CliHeader | undefined {
  const directory = image.directory("cliHeader");
  if (!directory) return undefined;
  image.requireSeparateSections();
  return readCliHeaderAt(image, directory.rva);
}

export function readCliHeaderAt(image: AddressSpace, rva: number): CliHeader {
  const region = image.regionAt("the CLI header", { rva, size: CLI_HEADER_SIZE });
  const metadata = directoryAt(region, FIELDS.metadata);
  if (!metadata) throw malformed("Its CLI header points to no metadata.");
  return {
    region,
    flags: region.u32(FIELDS.flags),
    metadata: image.regionAt("the metadata", metadata),
    metadataDirectory: metadata,
    resources: directoryAt(region, FIELDS.resources),
    strongNameSignature: directoryAt(region, FIELDS.strongNameSignature),
    managedNativeHeader: directoryAt(region, FIELDS.managedNativeHeader),
  };
}

export function isFlaggedSigned(header: CliHeader): boolean {
  return (header.flags & STRONG_NAME_SIGNED) !== 0;
}

export function cliHeaderPatch(header: CliHeader, field: keyof typeof FIELDS, ...words: number[]): Patch {
  return { offset: header.region.offset + FIELDS[field], bytes: uint32s(...words) };
}
