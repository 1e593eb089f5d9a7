// BigInt is not constant-time, so this runs once for a new key, and never for a signature.
import { invert } from "@noble/curves/abstract/modular.js";
import { numberToVarBytesBE as bytes } from "@noble/curves/utils.js";
import type { KeyPair } from "./key-pair.js";
import { keyPairFromNumbers } from "./rsa-numbers.js";

/** The exponent shares no factor with p - 1 or q - 1. */
export function keyPairFromPrimes(p: bigint, q: bigint, e: bigint): KeyPair {
  const d = invert(e, (p - 1n) * (q - 1n));
  return keyPairFromNumbers({
    n: bytes(p * q),
    e: bytes(e),
    p: bytes(p),
    q: bytes(q),
    dp: bytes(d % (p - 1n)),
    dq: bytes(d % (q - 1n)),
    qInverse: bytes(invert(q, p)),
    d: bytes(d),
  });
}
