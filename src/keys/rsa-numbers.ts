// Keys from big-endian numbers, as every form but CryptoAPI's holds them.
import { reversed, viewOf } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { isKeySize, KEY_SIZE_RULE, writePrivateKeyBlob } from "./key-blob.js";
import { KeyPair } from "./key-pair.js";
import { PublicKey } from "./public-key.js";

export type RsaNumbers = Readonly<Record<"n" | "e" | "p" | "q" | "dp" | "dq" | "qInverse" | "d", Uint8Array>>;

export function publicKeyFromNumbers(n: Uint8Array, e: Uint8Array): PublicKey {
  return PublicKey.fromRsa(publicPart(n, e));
}

export function keyPairFromNumbers({ n, e, p, q, dp, dq, qInverse, d }: RsaNumbers): KeyPair {
  const key = publicPart(n, e);
  const half = (number: Uint8Array): Uint8Array => littleEndian(number, Math.ceil(key.modulus.length / 2), "primes");
  const parts = { p: half(p), q: half(q), dp: half(dp), dq: half(dq), qInverse: half(qInverse) };
  return KeyPair.fromBlob(
    writePrivateKeyBlob({ ...key, ...parts, d: littleEndian(d, key.modulus.length, "exponents") }),
  );
}

function publicPart(n: Uint8Array, e: Uint8Array): RsaPublicKey {
  const modulus = reversed(significant(n));
  if (!isKeySize(modulus.length * 8)) {
    throw new StrongNameError("bad-key", `The key has ${modulus.length * 8} bits.`, KEY_SIZE_RULE);
  }
  return { modulus, exponent: viewOf(littleEndian(e, 4, "exponents")).getUint32(0, true) };
}

function littleEndian(number: Uint8Array, length: number, kind: string): Uint8Array {
  const digits = reversed(significant(number));
  if (digits.length > length) {
    const reason = `One of the key's ${kind} is longer than a strong-name key has room for.`;
    throw new StrongNameError("bad-key", reason, "Use another key, such as one from sn key new.");
  }
  const padded = new Uint8Array(length);
  padded.set(digits);
  return padded;
}

function significant(number: Uint8Array): Uint8Array {
  const first = number.findIndex((byte) => byte !== 0);
  return number.subarray(first < 0 ? number.length : first);
}
