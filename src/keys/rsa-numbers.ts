// Building keys from plain integers. BigInt is not constant-time, so this runs once for a key, never for a signature.
import { invert } from "@noble/curves/abstract/modular.js";
import { bitLen, numberToBytesLE } from "@noble/curves/utils.js";
import { writePrivateKeyBlob } from "./key-blob.js";
import { KeyPair } from "./key-pair.js";

/** The exponent shares no factor with p - 1 or q - 1. */
export function keyPairFromPrimes(p: bigint, q: bigint, e: bigint): KeyPair {
  const d = invert(e, (p - 1n) * (q - 1n));
  const length = Math.ceil(bitLen(p * q) / 8);
  const half = (number: bigint): Uint8Array => numberToBytesLE(number, Math.ceil(length / 2));
  return KeyPair.fromBlob(
    writePrivateKeyBlob({
      modulus: numberToBytesLE(p * q, length),
      exponent: Number(e),
      p: half(p),
      q: half(q),
      dp: half(d % (p - 1n)),
      dq: half(d % (q - 1n)),
      qInverse: half(invert(q, p)),
      d: numberToBytesLE(d, length),
    }),
  );
}
