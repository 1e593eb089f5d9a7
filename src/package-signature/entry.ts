// Where a package keeps its signature: one stored entry, whose own headers nothing covers.
import { NUGET_SIGNATURE, unpack } from "../archives/archive.js";
import type { Codec } from "../archives/codec.js";
import type { Zip, ZipEntry } from "../archives/zip.js";
import { patchedZip } from "../archives/zip-patch.js";
import { damagedSignature, smuggled } from "../authenticode/errors.js";
import { type ByteSource, endOf } from "../base/byte-source.js";

/** Real ones have some tens of kilobytes. */
const MAX_SIGNATURE_BYTES = 2 ** 20;

export function signatureEntry({ entries }: Zip): ZipEntry | undefined {
  return entries.find(({ records }) => records.central.name === NUGET_SIGNATURE);
}

export function readSignatureEntry(zip: Zip, entry: ZipEntry, codec: Codec): Promise<Uint8Array> {
  const { central, local, extent } = entry.records;
  if (isZip64(zip)) throw damagedSignature("It is a Zip64 archive, in which NuGet takes no signature.");
  if (central.attributes !== 0 || [central, local].some(({ flags, method }) => flags !== 0 || method !== 0))
    throw damagedSignature(
      `Its ${NUGET_SIGNATURE} is compressed, or has flags or attributes, which NuGet does not allow.`,
    );
  if (entry.size > MAX_SIGNATURE_BYTES) throw damagedSignature("Its signature is larger than 1 MiB.");
  // NuGet lets these pass, but anybody could have put them there.
  const starts = [zip.directory, ...zip.entries.map(({ records }) => records.extent)].map(({ offset }) => offset);
  if (!central.isBare || !local.isBare || !starts.includes(endOf(extent)))
    throw smuggled(`in or after the headers of ${NUGET_SIGNATURE}`);
  return unpack(entry, codec);
}

/** What the signature's hash is of: the whole file as it was before it was signed. */
export async function unsignedBytes(zip: Zip, codec: Codec): Promise<ByteSource> {
  const entry = signatureEntry(zip);
  return entry ? patchedZip(zip, new Map([[entry, null]]), codec) : zip.file;
}

export function isZip64({ end, entries }: Zip): boolean {
  const hasField = ({ records: { central, local } }: ZipEntry): boolean => central.hasZip64Field || local.hasZip64Field;
  return end.isZip64 || entries.some(hasField);
}
