// CryptoAPI's PUBLICKEYBLOB and PRIVATEKEYBLOB. An .snk file is the second.
import { concatBytes, startsWith, uint32s, viewOf } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { MAX_KEY_BITS, MIN_KEY_BITS, type RsaPrivateKey, type RsaPublicKey } from "../crypto/rsa.js";

export const CALG_RSA_SIGN = 0x2400;
/** OpenSSL and .NET write this for the same keys, and the C# compiler takes it as CALG_RSA_SIGN. */
const CALG_RSA_KEYX = 0xa400;
const HEADER_SIZE = 20;

interface BlobKind {
  readonly name: string;
  readonly type: number;
  readonly magic: number;
  /** The lengths of the numbers that follow the header. */
  lengths(modulus: number, half: number): number[];
}

const PUBLIC: BlobKind = { name: "public key", type: 6, magic: 0x31415352, lengths: (n) => [n] };
const PRIVATE: BlobKind = { name: "key pair", type: 7, magic: 0x32415352, lengths: (n, h) => [n, h, h, h, h, h, n] };
const VERSION = 2;

export const KEY_SIZE_RULE = `RSA keys have ${MIN_KEY_BITS} to ${MAX_KEY_BITS} bits, in steps of 8.`;

export function isKeySize(bits: number): boolean {
  return bits >= MIN_KEY_BITS && bits <= MAX_KEY_BITS && bits % 8 === 0;
}

export function damagedKey(reason: string): StrongNameError {
  return new StrongNameError("bad-key", reason, "Restore the key from a backup, and copy it as binary data.");
}

export function isPublicKeyBlob(bytes: Uint8Array): boolean {
  return startsWith(bytes, [PUBLIC.type, VERSION, 0, 0]);
}

export function isPrivateKeyBlob(bytes: Uint8Array): boolean {
  // Either mark will do, so that a pair with a damaged header is still known for one, and kept.
  return startsWith(bytes, [PRIVATE.type, VERSION, 0, 0]) || startsWith(bytes.subarray(8), [...uint32s(PRIVATE.magic)]);
}

export function readPublicKeyBlob(blob: Uint8Array): RsaPublicKey {
  const { exponent, next } = openBlob(PUBLIC, blob);
  return checked({ modulus: next(), exponent });
}

export function readPrivateKeyBlob(blob: Uint8Array): RsaPrivateKey {
  const { exponent, next } = openBlob(PRIVATE, blob);
  return checked({
    exponent,
    modulus: next(),
    p: next(),
    q: next(),
    dp: next(),
    dq: next(),
    qInverse: next(),
    d: next(),
  });
}

export function writePublicKeyBlob(key: RsaPublicKey): Uint8Array {
  return writeBlob(PUBLIC, key, [key.modulus]);
}

export function writePrivateKeyBlob(key: RsaPrivateKey): Uint8Array {
  return writeBlob(PRIVATE, key, [key.modulus, key.p, key.q, key.dp, key.dq, key.qInverse, key.d]);
}

/** Checks the header and the length. `next` then gives a copy of each number in turn. */
function openBlob(kind: BlobKind, blob: Uint8Array): { exponent: number; next(): Uint8Array } {
  if (blob.length < HEADER_SIZE) throw damagedKey(`The ${kind.name} is cut short.`);
  const header = viewOf(blob);
  const algorithm = header.getUint32(4, true);
  const isRsa = [CALG_RSA_SIGN, CALG_RSA_KEYX].includes(algorithm) && header.getUint32(8, true) === kind.magic;
  if (!isRsa || !startsWith(blob, [kind.type, VERSION, 0, 0]))
    throw damagedKey(`The header is not that of an RSA ${kind.name}.`);

  const bits = header.getUint32(12, true);
  if (!isKeySize(bits)) throw damagedKey(`The ${kind.name} claims ${bits} bits. ${KEY_SIZE_RULE}`);
  const lengths = lengthsOf(kind, bits / 8);
  const size = lengths.reduce((sum, length) => sum + length, HEADER_SIZE);
  if (blob.length !== size) {
    throw damagedKey(`A ${bits}-bit ${kind.name} has ${size} bytes, but this one has ${blob.length}.`);
  }

  let end = HEADER_SIZE;
  const next = (): Uint8Array => {
    const start = end;
    end += lengths.shift() ?? 0;
    return new Uint8Array(blob.subarray(start, end));
  };
  return { exponent: header.getUint32(16, true), next };
}

function writeBlob(kind: BlobKind, key: RsaPublicKey, numbers: readonly Uint8Array[]): Uint8Array {
  const header = uint32s(kind.type | (VERSION << 8), CALG_RSA_SIGN, kind.magic, key.modulus.length * 8, key.exponent);
  return concatBytes([header, ...numbers]);
}

function lengthsOf(kind: BlobKind, modulusLength: number): number[] {
  return kind.lengths(modulusLength, Math.ceil(modulusLength / 2));
}

/** With an exponent of 1 anyone could sign, and the core needs an odd modulus of its full length. */
function checked<Key extends RsaPublicKey>(key: Key): Key {
  const { modulus, exponent } = key;
  if (exponent < 3 || exponent % 2 === 0)
    throw damagedKey(`The key's exponent, ${exponent}, is not one that RSA allows.`);
  if (modulus.at(-1) === 0 || (modulus[0] ?? 0) % 2 === 0) throw damagedKey("The key's modulus is not an RSA modulus.");
  return key;
}
