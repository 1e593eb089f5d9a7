import { concatBytes, equalBytes, reversed, uint32s, viewOf } from "../base/bytes.js";
import { toHex } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import { HASHES, type HashName, hashBytes, hashOfAlgorithmId, requireHashName } from "../crypto/hash.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { CALG_RSA_SIGN, damagedKey, readPublicKeyBlob, writePublicKeyBlob } from "./key-blob.js";

/** The signature algorithm, the hash algorithm and the length of the PUBLICKEYBLOB that follows. */
export const PUBLIC_KEY_HEADER_SIZE = 12;
const ECMA_PLACEHOLDER = uint32s(0, 0, 4, 0);

/** A strong name's public key: RSA numbers and the hash to use with them. */
export class PublicKey {
  readonly #blob: Uint8Array;
  /** Sixteen hex digits in lower case. The hash is part of the key, so it changes the token. */
  readonly token: string;
  readonly hash: HashName;
  /** @internal Undefined for the ECMA placeholder, which stands for a key that the runtime holds. */
  readonly rsa: RsaPublicKey | undefined;

  private constructor(blob: Uint8Array, hash: HashName, rsa: RsaPublicKey | undefined) {
    this.#blob = new Uint8Array(blob);
    this.token = tokenOf(blob);
    this.hash = hash;
    this.rsa = rsa;
  }

  /** @internal */
  static fromBlob(blob: Uint8Array): PublicKey {
    if (equalBytes(blob, ECMA_PLACEHOLDER)) return new PublicKey(blob, "sha1", undefined);
    if (blob.length < PUBLIC_KEY_HEADER_SIZE) throw damagedKey("The public key is cut short.");
    const header = viewOf(blob);
    const hash = hashOfAlgorithmId(header.getUint32(4, true));
    if (![CALG_RSA_SIGN, 0].includes(header.getUint32(0, true)))
      throw damagedKey("The public key is not for RSA signatures.");
    if (!hash) throw damagedKey("The public key names a hash that strong names do not use.");
    const size = PUBLIC_KEY_HEADER_SIZE + header.getUint32(8, true);
    if (size !== blob.length) throw damagedKey(`The public key should have ${size} bytes, but it has ${blob.length}.`);
    return new PublicKey(blob, hash, readPublicKeyBlob(blob.subarray(PUBLIC_KEY_HEADER_SIZE)));
  }

  /** @internal */
  static fromRsa(rsa: RsaPublicKey, hash: HashName = "sha1"): PublicKey {
    const keyBlob = writePublicKeyBlob(rsa);
    return PublicKey.fromBlob(concatBytes([uint32s(CALG_RSA_SIGN, HASHES[hash].algorithmId, keyBlob.length), keyBlob]));
  }

  /** Zero for the ECMA placeholder. */
  get bits(): number {
    return (this.rsa?.modulus.length ?? 0) * 8;
  }

  /** As an assembly holds it, and as `sn -p` writes it. */
  toBytes(): Uint8Array {
    return this.#blob.slice();
  }

  /** The same RSA key for signatures with another hash. */
  withHash(hash: HashName): PublicKey {
    return hash === this.hash ? this : PublicKey.fromRsa(rsaOf(this), requireHashName(hash));
  }
}

/** @internal */
export function rsaOf(key: PublicKey): RsaPublicKey {
  if (key.rsa) return key.rsa;
  throw new StrongNameError(
    "bad-key",
    "The ECMA key is a placeholder, not an RSA key.",
    "Use the real key that it stands for.",
  );
}

/** @internal One pair signs for its key under every hash, so only the numbers count. */
export function sameRsaKey(a: RsaPublicKey, b: RsaPublicKey): boolean {
  return a.exponent === b.exponent && equalBytes(a.modulus, b.modulus);
}

/** @internal */
export function tokenOf(publicKeyBlob: Uint8Array): string {
  return toHex(reversed(hashBytes("sha1", publicKeyBlob).subarray(-8)));
}

/** @internal */
export function isToken(text: string): boolean {
  return /^[0-9a-f]{16}$/i.test(text);
}
