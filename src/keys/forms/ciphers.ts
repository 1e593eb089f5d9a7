// Password-based ciphers and checks, from node-forge: Node has no RC2, and a browser has no 3DES either.
// Each function gives undefined or false for a wrong password. Forge holds bytes as strings.
import type { MacData } from "@peculiar/asn1-pfx";
import type { AlgorithmIdentifier } from "@peculiar/asn1-x509";
import { Integer } from "asn1js";
import forge from "node-forge";
import { encodeUtf8, fromLatin1, toLatin1 } from "../../base/encodings.js";
import { StrongNameError } from "../../base/errors.js";
import { childrenOf, DerError, decodeDer, octetsOf } from "../../crypto/der.js";

/** Windows writes 2,000, and current advice is 600,000. More would only let a file hang the program. */
const MAX_ITERATIONS = 1_000_000;
const PBES2 = "1.2.840.113549.1.5.13";
/** What a key is derived for (RFC 7292, B.3). */
const PURPOSES = { key: 1, iv: 2, mac: 3 } as const;

interface Decipher {
  update(input: forge.util.ByteBuffer): void;
  finish(): boolean;
  readonly output: forge.util.ByteBuffer;
}

/** The part of forge that its type declarations leave out. */
const { pbe } = forge.pki as unknown as {
  pbe: {
    getCipherForPBES2(oid: string, parameters: forge.asn1.Asn1, password: string): Decipher;
    opensslDeriveBytes(password: string, salt: string, length: number): string;
  };
};

type Cipher = readonly [name: "AES-CBC" | "3DES-CBC" | "RC2", keyLength: number];

const PKCS12_CIPHERS: Readonly<Record<string, Cipher>> = {
  "1.2.840.113549.1.12.1.3": ["3DES-CBC", 24],
  "1.2.840.113549.1.12.1.4": ["3DES-CBC", 16],
  "1.2.840.113549.1.12.1.5": ["RC2", 16],
  "1.2.840.113549.1.12.1.6": ["RC2", 5],
};

const PEM_CIPHERS: Readonly<Record<string, Cipher>> = {
  "DES-EDE3-CBC": ["3DES-CBC", 24],
  "AES-128-CBC": ["AES-CBC", 16],
  "AES-192-CBC": ["AES-CBC", 24],
  "AES-256-CBC": ["AES-CBC", 32],
};

const MAC_HASHES: Readonly<Record<string, () => forge.md.MessageDigest>> = {
  "1.3.14.3.2.26": () => forge.md.sha1.create(),
  "2.16.840.1.101.3.4.2.1": () => forge.md.sha256.create(),
  "2.16.840.1.101.3.4.2.2": () => forge.md.sha384.create(),
  "2.16.840.1.101.3.4.2.3": () => forge.md.sha512.create(),
};

/** PKCS#12 tells the empty password from none at all, and writers differ in which they use. */
export function pkcs12Spellings(password: string): (string | null)[] {
  return password === "" ? ["", null] : [password];
}

export function decrypt(
  scheme: AlgorithmIdentifier,
  data: Uint8Array,
  password: string | null,
): Uint8Array | undefined {
  if (!scheme.parameters) throw new DerError();
  if (scheme.algorithm === PBES2) return run(pbes2Decipher(new Uint8Array(scheme.parameters), password ?? ""), data);
  const cipher = PKCS12_CIPHERS[scheme.algorithm];
  if (!cipher) throw unsupported(`the cipher ${scheme.algorithm}`);
  const [salt, iterations] = childrenOf(decodeDer(scheme.parameters));
  if (!(iterations instanceof Integer)) throw new DerError();
  const derive = pkcs12Deriver(password, octetsOf(salt), Number(iterations.toBigInt()), forge.md.sha1.create());
  return run(decipher(cipher, derive("key", cipher[1]), derive("iv", 8)), data);
}

export function decryptPem(name: string, iv: Uint8Array, data: Uint8Array, password: string): Uint8Array | undefined {
  const cipher = PEM_CIPHERS[name.toUpperCase()];
  if (!cipher) throw unsupported(`the cipher ${name}`);
  if (iv.length !== (cipher[0] === "AES-CBC" ? 16 : 8)) throw unsupported(`${name} and an IV of ${iv.length} bytes`);
  const key = pbe.opensslDeriveBytes(toLatin1(encodeUtf8(password)), toLatin1(iv.subarray(0, 8)), cipher[1]);
  return run(decipher(cipher, key, toLatin1(iv)), data);
}

export function macHolds({ mac, macSalt, iterations }: MacData, data: Uint8Array, password: string | null): boolean {
  const hash = MAC_HASHES[mac.digestAlgorithm.algorithm]?.();
  if (!hash) throw unsupported(`the integrity check ${mac.digestAlgorithm.algorithm}`);
  const hmac = forge.hmac.create();
  const derive = pkcs12Deriver(password, new Uint8Array(macSalt.buffer), Number(iterations), hash);
  hmac.start(hash, derive("mac", hash.digestLength));
  hmac.update(toLatin1(data));
  return hmac.getMac().getBytes() === toLatin1(new Uint8Array(mac.digest.buffer));
}

function pkcs12Deriver(
  password: string | null,
  salt: Uint8Array,
  iterations: number,
  hash: forge.md.MessageDigest,
): (purpose: keyof typeof PURPOSES, length: number) => string {
  if (!(iterations >= 1 && iterations <= MAX_ITERATIONS)) throw unsupported(`${iterations} iterations`);
  return (purpose, length) =>
    forge.pkcs12.generateKey(password, bufferOf(salt), PURPOSES[purpose], iterations, length, hash).getBytes();
}

/** PBES2 takes the password in UTF-8, where the rest of PKCS#12 takes UTF-16. */
function pbes2Decipher(parameters: Uint8Array, password: string): Decipher {
  try {
    return pbe.getCipherForPBES2(PBES2, forge.asn1.fromDer(toLatin1(parameters)), toLatin1(encodeUtf8(password)));
  } catch {
    throw unsupported(`a kind of PBES2 other than PBKDF2 of up to ${MAX_ITERATIONS} iterations with AES or 3DES`);
  }
}

function decipher([name]: Cipher, key: string, iv: string): Decipher {
  if (name === "RC2") {
    const rc2 = forge.rc2.createDecryptionCipher(key, key.length * 8);
    rc2.start(iv);
    return rc2;
  }
  // Two-key 3DES uses its first key again as the third.
  const block = forge.cipher.createDecipher(name, name === "3DES-CBC" ? (key + key).slice(0, 24) : key);
  block.start({ iv });
  return block;
}

function run(cipher: Decipher, data: Uint8Array): Uint8Array | undefined {
  cipher.update(bufferOf(data));
  return cipher.finish() ? fromLatin1(cipher.output.getBytes()) : undefined;
}

function bufferOf(bytes: Uint8Array): forge.util.ByteBuffer {
  return forge.util.createBuffer(toLatin1(bytes));
}

function unsupported(what: string): StrongNameError {
  const fix = "Export it again with AES-256 or 3DES, for example with openssl.";
  return new StrongNameError("bad-key", `It is protected with ${what}, which sn does not read.`, fix);
}
