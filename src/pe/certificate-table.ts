// Where a PE file keeps its Authenticode signatures. The directory holds a file offset, not an address.
import { type ByteRange, type ByteSource, endOf, patched, spliced } from "../base/byte-source.js";
import { type PeImage, zeroed } from "./image.js";

/** Undefined if there is none, or if the directory points anywhere but into the overlay. */
export function certificateTable(image: PeImage): ByteRange | undefined {
  const directory = image.directory("certificates");
  const table = directory && { offset: directory.rva, size: directory.size };
  return table && table.offset >= image.sectionsEnd && endOf(table) <= image.source.size ? table : undefined;
}

/** The checksum is left for the caller. */
export function withoutCertificates(image: PeImage): ByteSource {
  const table = certificateTable(image);
  const cleared = patched(image.source, [zeroed(image.directoryEntry("certificates"))]);
  return table ? spliced(cleared, [{ ...table, content: new Uint8Array() }]) : cleared;
}
