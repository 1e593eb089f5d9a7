// The hashes and signature schemes of certificates. RSA runs in the core.
import { p256, p384, p521 } from "@noble/curves/nist.js";
import type { AlgorithmIdentifier, SubjectPublicKeyInfo } from "@peculiar/asn1-x509";
import { ObjectIdentifier } from "asn1js";
import { hasCode, StrongNameError } from "../base/errors.js";
import { decodeDer } from "../crypto/der.js";
import { HASH_NAMES, type HashName } from "../crypto/hash.js";
import { digestInfoOf, pkcs1Verify } from "../crypto/pkcs1.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { EC_PUBLIC_KEY, rsaKeyOf } from "../keys/forms/plain-der.js";

export const RSA = "1.2.840.113549.1.1.1";

/** From the OIW, and in Microsoft's certificates of around 2010. */
const OLD_SHA1_WITH_RSA = "1.3.14.3.2.29";

export const OIDS: Readonly<Record<HashName, { digest: string; rsa: string; ecdsa: string }>> = {
  sha1: { digest: "1.3.14.3.2.26", rsa: "1.2.840.113549.1.1.5", ecdsa: "1.2.840.10045.4.1" },
  sha256: { digest: "2.16.840.1.101.3.4.2.1", rsa: "1.2.840.113549.1.1.11", ecdsa: "1.2.840.10045.4.3.2" },
  sha384: { digest: "2.16.840.1.101.3.4.2.2", rsa: "1.2.840.113549.1.1.12", ecdsa: "1.2.840.10045.4.3.3" },
  sha512: { digest: "2.16.840.1.101.3.4.2.3", rsa: "1.2.840.113549.1.1.13", ecdsa: "1.2.840.10045.4.3.4" },
};

export const CURVES: ReadonlyMap<string, typeof p256> = new Map([
  ["1.2.840.10045.3.1.7", p256],
  ["1.3.132.0.34", p384],
  ["1.3.132.0.35", p521],
]);

/** Shorter moduli have been factored. */
export const MIN_RSA_BITS = 1024;
/** The digest is made here, and certificates do not keep to the low half of `s`. */
export const ECDSA_OPTIONS = { prehash: false, lowS: false, format: "der" } as const;

/** The hash of a digest algorithm or of a signature algorithm. Undefined for MD5, RSA-PSS and the unknown. */
export function hashOf({ algorithm }: AlgorithmIdentifier): HashName | undefined {
  return algorithm === OLD_SHA1_WITH_RSA
    ? "sha1"
    : HASH_NAMES.find((name) => Object.values(OIDS[name]).includes(algorithm));
}

/** Whether it names PKCS#1 v1.5 or ECDSA. A SignerInfo may name only the kind of key. */
export function isKnownScheme(identifier: AlgorithmIdentifier): boolean {
  return [RSA, EC_PUBLIC_KEY].includes(identifier.algorithm) || hashOf(identifier) !== undefined;
}

/** Undefined for an RSA key, and for any other that cannot be used. */
export function curveOf({ algorithm: { algorithm, parameters } }: SubjectPublicKeyInfo): typeof p256 | undefined {
  const name = algorithm === EC_PUBLIC_KEY && parameters ? decodeDer(parameters) : undefined;
  return name instanceof ObjectIdentifier ? CURVES.get(name.getValue()) : undefined;
}

/** `isBare` is for the old timestamp servers that signed a digest with no DigestInfo around it. */
export function verifiesDigest(
  key: SubjectPublicKeyInfo,
  hash: HashName,
  digest: Uint8Array,
  signature: Uint8Array,
  isBare = false,
): boolean {
  const curve = curveOf(key);
  const point = new Uint8Array(key.subjectPublicKey);
  if (curve) return curve.utils.isValidPublicKey(point) && curve.verify(signature, digest, point, ECDSA_OPTIONS);
  const rsa = usableRsaKey(key);
  return rsa !== undefined && pkcs1Verify(rsa, isBare ? digest : digestInfoOf(hash, digest), signature);
}

export function unsupportedKey(): StrongNameError {
  const reason = "Its key is not one that sn takes for Authenticode.";
  return new StrongNameError(
    "bad-key",
    reason,
    `Use RSA of at least ${MIN_RSA_BITS} bits, or ECDSA on P-256, P-384 or P-521.`,
  );
}

export function isSupportedKey(key: SubjectPublicKeyInfo): boolean {
  return curveOf(key) !== undefined || usableRsaKey(key) !== undefined;
}

export function usableRsaKey(key: SubjectPublicKeyInfo): RsaPublicKey | undefined {
  try {
    const publicKey = rsaKeyOf(key);
    return publicKey.bits >= MIN_RSA_BITS ? publicKey.rsa : undefined;
  } catch (error) {
    if (hasCode(error, "bad-key")) return undefined;
    throw error;
  }
}
