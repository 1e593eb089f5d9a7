// The certificate table: WIN_CERTIFICATE entries, each a length, a revision, a type and a signature, padded to 8 bytes.
import { type ByteSource, endOf, isZeroFilled, joined, patched, sourceOf } from "../base/byte-source.js";
import { uint16, uint32s } from "../base/bytes.js";
import { cannotRewrite } from "../base/errors.js";
import { alignUp, padding } from "../base/region.js";
import { certificateTable, withoutCertificates } from "../pe/certificate-table.js";
import { withChecksum } from "../pe/checksum.js";
import { PeImage } from "../pe/image.js";
import { damagedSignature, smuggled } from "./errors.js";

const HEADER_SIZE = 8;
const ALIGNMENT = 8;
const REVISION = 0x200;
const PKCS_SIGNED_DATA = 2;
/** Real tables have tens of kilobytes, or a few megabytes with page hashes. */
const MAX_TABLE_BYTES = 16 * 2 ** 20;

/** Each entry's content, with its padding. */
export function readTable(image: PeImage): Uint8Array[] {
  if (!image.directory("certificates")) return [];
  const range = certificateTable(image);
  if (!range || range.size > MAX_TABLE_BYTES)
    throw damagedSignature("Its certificate table is cut short, misplaced or too large.");
  if (endOf(range) !== image.source.size) throw smuggled("after its certificate table");
  const table = image.file.part("the certificate table", range.offset, range.size);
  const entries: Uint8Array[] = [];
  for (let at = 0; at < table.size; ) {
    const length = table.size - at > HEADER_SIZE ? table.u32(at) : 0;
    const isSignature = length > HEADER_SIZE && at + length <= table.size && table.u16(at + 6) === PKCS_SIGNED_DATA;
    if (!isSignature)
      throw at === 0 ? damagedSignature("Its certificate table holds no signature.") : smuggled("after its signature");
    const end = Math.min(table.size, alignUp(at + length, ALIGNMENT));
    entries.push(table.bytes(at + HEADER_SIZE, end - at - HEADER_SIZE));
    at = end;
  }
  return entries;
}

export function requireOnlyPadding(rest: Uint8Array): void {
  if (rest.length >= ALIGNMENT || !isZeroFilled(sourceOf(rest))) throw smuggled("after its signature");
}

/** The file as it is hashed for a new signature: with no old one, and padded so that the table will be aligned. */
export function readyForTable(source: ByteSource): PeImage {
  const image = new PeImage(source);
  if (!image.hasDirectoryEntry("certificates"))
    throw cannotRewrite("Its headers have no entry for a certificate table.");
  const bare = withoutCertificates(image);
  return new PeImage(joined([bare, padding(bare.size, ALIGNMENT)]));
}

export function withTable(ready: PeImage, signature: Uint8Array): ByteSource {
  const size = alignUp(HEADER_SIZE + signature.length, ALIGNMENT);
  if (ready.source.size + size >= 2 ** 32) throw cannotRewrite("It would pass 4 GiB.");
  const entry = { offset: ready.directoryEntry("certificates").offset, bytes: uint32s(ready.source.size, size) };
  const header = [uint32s(size), uint16(REVISION), uint16(PKCS_SIGNED_DATA)];
  return withChecksum(
    joined([patched(ready.source, [entry]), ...header, signature, padding(signature.length, ALIGNMENT)]),
  );
}
