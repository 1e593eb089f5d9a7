// The raw RSA operations of the core. Every number is little-endian, as in key blobs.
import { type Address, core } from "./core.js";

export const MIN_KEY_BITS = 384;
export const MAX_KEY_BITS = 16384;

/** The modulus is odd, within the sizes above, and its last byte is not zero. The exponent is odd and above 1. */
export interface RsaPublicKey {
  readonly modulus: Uint8Array;
  readonly exponent: number;
}

/** No number is longer than the modulus. */
export interface RsaPrivateKey extends RsaPublicKey {
  readonly p: Uint8Array;
  readonly q: Uint8Array;
  readonly dp: Uint8Array;
  readonly dq: Uint8Array;
  readonly qInverse: Uint8Array;
  readonly d: Uint8Array;
}

/** The signature is as long as the modulus. Undefined if it is not below the modulus. */
export function rsaPublic(key: RsaPublicKey, signature: Uint8Array): Uint8Array | undefined {
  return wipingAfter(() => take(core().exports.rsaPublic(put(signature), put(key.modulus), key.exponent), key));
}

/** The message is as long as the modulus. Undefined if the result failed the core's own check. */
export function rsaPrivate(key: RsaPrivateKey, message: Uint8Array): Uint8Array | undefined {
  const random = crypto.getRandomValues(new Uint8Array(key.modulus.length));
  try {
    return wipingAfter(() => take(core().exports.rsaPrivate(put(message), put(random), ...putKey(key)), key));
  } finally {
    random.fill(0);
  }
}

export function rsaNumbersAgree(key: RsaPrivateKey): boolean {
  return wipingAfter(() => core().exports.rsaNumbersAgree(put(key.d), ...putKey(key)) !== 0);
}

function wipingAfter<T>(operation: () => T): T {
  try {
    return operation();
  } finally {
    core().exports.wipe();
  }
}

function put(number: Uint8Array): Address {
  const address = core().exports.newNatural(number.length);
  core().memory.set(number, address);
  return address;
}

function putKey(key: RsaPrivateKey): [Address, number, Address, Address, Address, Address, Address] {
  return [put(key.modulus), key.exponent, put(key.p), put(key.q), put(key.dp), put(key.dq), put(key.qInverse)];
}

function take(result: Address, key: RsaPublicKey): Uint8Array | undefined {
  return result === 0 ? undefined : core().memory.slice(result, result + key.modulus.length);
}
