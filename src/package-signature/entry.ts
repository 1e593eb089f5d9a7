// Where a package keeps its signature: one stored entry, whose own headers nothing covers.
import { NUGET_SIGNATURE, signatureEntry, unpack } from "../archives/archive.js";
import type { Codec } from "../archives/codec.js";
import type { Zip, ZipEntry } from "../archives/zip.js";
import { patchedZip } from "../archives/zip-patch.js";
import type { EntryRecords } from "../archives/zip-records.js";
import { damagedSignature, smuggled } from "../authenticode/errors.js";
import { type ByteSource, endOf } from "../base/byte-source.js";

/** Real ones have some tens of kilobytes. */
const MAX_SIGNATURE_BYTES = 2 ** 20;

export function readSignatureEntry(zip: Zip, entry: ZipEntry, codec: Codec): Promise<Uint8Array> {
  const { central, local, extent } = entry.records();
  if (isZip64(zip)) throw damagedSignature("It is a Zip64 archive, in which NuGet takes no signature.");
  if (central.attributes !== 0 || [central, local].some(({ flags, method }) => flags !== 0 || method !== 0))
    throw damagedSignature(
      `Its ${NUGET_SIGNATURE} is compressed, or has flags or attributes, which NuGet does not allow.`,
    );
  if (entry.size > MAX_SIGNATURE_BYTES) throw damagedSignature("Its signature is larger than 1 MiB.");
  // NuGet lets these pass, but anybody could have put them there.
  const starts = [zip.directory, ...zip.entries.map(({ extent }) => extent)].map(({ offset }) => offset);
  if (!central.isBare || !local.isBare || !starts.includes(endOf(extent)))
    throw smuggled(`in or after the headers of ${NUGET_SIGNATURE}`);
  return unpack(entry, codec);
}

/** What the signature's hash is of: the whole file as it was before it was signed. */
export function unsignedBytes(zip: Zip): ByteSource {
  const entry = signatureEntry(zip);
  return entry ? patchedZip(zip, new Map([[entry, null]])) : zip.file;
}

export function isZip64({ end, entries }: Zip): boolean {
  const hasField = ({ central, local }: EntryRecords): boolean => central.hasZip64Field || local.hasZip64Field;
  return end.isZip64 || entries.some((entry) => hasField(entry.records()));
}
