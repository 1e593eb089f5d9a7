// RSASSA-PKCS1-v1_5 (RFC 8017, 8.2). Signatures are big-endian here, as the standard has them.
import { concatBytes, equalBytes, reversed } from "../base/bytes.js";
import { fromHex } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import { HASHES, type HashName } from "./hash.js";
import { type RsaPrivateKey, type RsaPublicKey, rsaPrivate, rsaPublic } from "./rsa.js";

const MIN_PADDING = 11;

export function digestInfoOf(hash: HashName, digest: Uint8Array): Uint8Array {
  return concatBytes([fromHex(HASHES[hash].digestInfoPrefix), digest]);
}

export function requireRoomFor(digestInfo: Uint8Array, key: RsaPublicKey): void {
  if (fits(digestInfo, key)) return;
  throw new StrongNameError(
    "key-too-small",
    `A ${key.modulus.length * 8}-bit key is too small for this hash.`,
    `Use a key of at least ${(digestInfo.length + MIN_PADDING) * 8} bits, or a shorter hash.`,
  );
}

export function pkcs1Sign(key: RsaPrivateKey, digestInfo: Uint8Array): Uint8Array {
  requireRoomFor(digestInfo, key);
  const signature = rsaPrivate(key, encodedBlock(digestInfo, key));
  if (signature) return signature.reverse();
  throw new StrongNameError(
    "bad-key",
    "The key pair makes signatures that do not verify.",
    "Restore it from a backup: its primes are not sound.",
  );
}

/** Compares the whole block. Parsing the padding is how forgeries for small exponents get through. */
export function pkcs1Verify(key: RsaPublicKey, digestInfo: Uint8Array, signature: Uint8Array): boolean {
  if (signature.length !== key.modulus.length || !fits(digestInfo, key)) return false;
  const block = rsaPublic(key, reversed(signature));
  return block !== undefined && equalBytes(block, encodedBlock(digestInfo, key));
}

function fits(digestInfo: Uint8Array, key: RsaPublicKey): boolean {
  return digestInfo.length + MIN_PADDING <= key.modulus.length;
}

/** 00 01 FF … FF 00 DigestInfo, in the core's byte order. */
function encodedBlock(digestInfo: Uint8Array, key: RsaPublicKey): Uint8Array {
  const padding = new Uint8Array(key.modulus.length - digestInfo.length - 3).fill(0xff);
  return concatBytes([Uint8Array.of(0, 1), padding, Uint8Array.of(0), digestInfo]).reverse();
}
