import { type ByteRange, endOf, patched, slice, without, withoutAny } from "../base/byte-source.js";
import { type HashName, hashParts } from "../crypto/hash.js";
import { certificateTable } from "../pe/certificate-table.js";
import { type PeImage, zeroed } from "../pe/image.js";
import type { SignableAssembly } from "./assembly.js";

/**
 * The bytes that a strong name covers, in the order in which they are hashed. ECMA-335 says that the
 * slot counts as zeros; every real signer leaves it out.
 */
function signedRanges({ image, slot }: SignableAssembly): ByteRange[] {
  return [
    { offset: 0, size: image.ntHeaders.offset },
    image.ntHeaders,
    image.sectionTable,
    ...image.sections.flatMap(({ raw }) => without(raw, slot)),
  ];
}

/** Authenticode signing comes later and changes both. */
function fieldsHashedAsZeros(image: PeImage): ByteRange[] {
  return [image.checksumField, image.directoryEntry("certificates")];
}

/** The bytes that cannot change without changing the digest. */
export function coveredRanges(assembly: SignableAssembly): ByteRange[] {
  return withoutAny(signedRanges(assembly), fieldsHashedAsZeros(assembly.image));
}

/** The gaps and the overlay, but not the slot or an Authenticode signature. */
export function uncoveredRanges(assembly: SignableAssembly): ByteRange[] {
  const { image, slot } = assembly;
  const end = { offset: image.source.size, size: 0 };
  const known = [...signedRanges(assembly), slot, certificateTable(image) ?? end, end];
  let covered = 0;
  return known
    .sort((a, b) => a.offset - b.offset)
    .flatMap((range) => {
      const gap = { offset: covered, size: range.offset - covered };
      covered = Math.max(covered, endOf(range));
      return gap.size > 0 ? gap : [];
    });
}

export function strongNameDigest(assembly: SignableAssembly, hash: HashName): Uint8Array {
  const { image } = assembly;
  const source = patched(image.source, fieldsHashedAsZeros(image).map(zeroed));
  return hashParts(
    hash,
    signedRanges(assembly).map((range) => slice(source, range)),
  );
}
