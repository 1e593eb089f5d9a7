import { slice, without } from "../base/byte-source.js";
import { type HashName, hashParts } from "../crypto/hash.js";
import { certificateTable } from "../pe/certificate-table.js";
import type { PeImage } from "../pe/image.js";

/** The hash of all but the checksum, the certificate table and its directory entry. */
export function imageDigest(image: PeImage, hash: HashName): Uint8Array {
  const holes = [image.checksumField, image.directoryEntry("certificates"), certificateTable(image)];
  let ranges = [{ offset: 0, size: image.source.size }];
  for (const hole of holes) if (hole) ranges = ranges.flatMap((range) => without(range, hole));
  return hashParts(
    hash,
    ranges.map((range) => slice(image.source, range)),
  );
}
