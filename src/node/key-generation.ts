import { StrongNameError } from "../base/errors.js";
import { isKeySize, KEY_SIZE_RULE } from "../keys/key-blob.js";
import type { KeyPair } from "../keys/key-pair.js";

const EXPONENT = 65537n;

/** `bits` runs from 384 to 16384, in steps of 8. */
export async function generateKeyPair(bits = 2048): Promise<KeyPair> {
  if (!isKeySize(bits)) {
    throw new StrongNameError("invalid-argument", `${bits} is not a valid key size.`, KEY_SIZE_RULE);
  }
  const { keyPairFromPrimes } = await import("../keys/from-primes.js");
  for (;;) {
    const [p, q] = await Promise.all([randomPrime(bits / 2), randomPrime(bits / 2)]);
    if (suit(p, q, bits)) return keyPairFromPrimes(p, q, EXPONENT);
  }
}

/** The platform's own RSA generator refuses the smallest sizes, so only the primes come from it. */
async function randomPrime(bits: number): Promise<bigint> {
  const { generatePrime } = await import("node:crypto");
  return new Promise((resolve, reject) => {
    generatePrime(bits, { bigint: true }, (error, prime) => (error ? reject(error) : resolve(prime)));
  });
}

/** The distance between the primes is that of FIPS 186-5, A.1.3. */
function suit(p: bigint, q: bigint, bits: number): boolean {
  const distance = p > q ? p - q : q - p;
  const hasFullSize = (p * q) >> BigInt(bits - 1) === 1n;
  return hasFullSize && p % EXPONENT !== 1n && q % EXPONENT !== 1n && distance > 1n << BigInt(bits / 2 - 100);
}
