import { type ByteRange, slice, withoutAny } from "../base/byte-source.js";
import { type HashName, hashParts } from "../crypto/hash.js";
import { certificateTable } from "../pe/certificate-table.js";
import type { PeImage } from "../pe/image.js";

/** All but the checksum, the certificate table and its directory entry. */
export function digestedRanges(image: PeImage): ByteRange[] {
  const holes = [image.checksumField, image.directoryEntry("certificates"), certificateTable(image)];
  return withoutAny([{ offset: 0, size: image.source.size }], holes);
}

export function imageDigest(image: PeImage, hash: HashName): Uint8Array {
  return hashParts(
    hash,
    digestedRanges(image).map((range) => slice(image.source, range)),
  );
}
