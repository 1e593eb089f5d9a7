// The names and numbers of NuGet's package signatures, and what NuGet asks of a certificate for one.
import { RSA, usableRsaKey } from "../certificates/algorithms.js";
import { type Certificate, named } from "../certificates/certificate.js";
import type { HashName } from "../crypto/hash.js";

const SMIME = "1.2.840.113549.1.9.16";

export const ATTRIBUTES = {
  timestamp: `${SMIME}.2.14`,
  commitment: `${SMIME}.2.16`,
  serviceIndex: "1.3.6.1.4.1.311.84.2.1.1.1",
  owners: "1.3.6.1.4.1.311.84.2.1.1.2",
} as const;

/** Proof of origin, and proof of receipt. */
export const COMMITMENTS = { author: `${SMIME}.6.1`, repository: `${SMIME}.6.2` } as const;

export const PACKAGE_HASHES: readonly (HashName | undefined)[] = ["sha256", "sha384", "sha512"];
const MIN_KEY_BITS = 2048;

/** Why NuGet takes no signature or timestamp by this certificate, as a clause. */
export function certificateFault(certificate: Certificate): string | undefined {
  const { key, signed } = certificate;
  const modulus = key.algorithm.algorithm === RSA ? usableRsaKey(key)?.modulus : undefined;
  if (!modulus || bitLength(modulus) < MIN_KEY_BITS)
    return `the key of ${named(certificate)} is not RSA of ${MIN_KEY_BITS} bits or more`;
  return PACKAGE_HASHES.includes(signed.hash) && signed.isRsa
    ? undefined
    : `${named(certificate)} is not signed with RSA and SHA-2`;
}

/** NuGet counts from the highest bit that is set, where a strong name's key counts whole bytes. */
function bitLength(littleEndian: Uint8Array): number {
  return (littleEndian.length - 1) * 8 + 32 - Math.clz32(littleEndian.at(-1) ?? 0);
}
