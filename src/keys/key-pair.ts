import { pkcs1Sign } from "../crypto/pkcs1.js";
import { type RsaPrivateKey, rsaNumbersAgree } from "../crypto/rsa.js";
import { damagedKey, readPrivateKeyBlob, writePrivateKeyBlob } from "./key-blob.js";
import { PublicKey } from "./public-key.js";
import type { Signer } from "./signer.js";

/** An RSA key pair. Its private numbers stay out of logs and of JSON. */
export class KeyPair implements Signer {
  readonly #key: RsaPrivateKey;
  /** In its SHA-1 form, which is the one that compilers take from a pair. */
  readonly publicKey: PublicKey;

  private constructor(key: RsaPrivateKey) {
    this.#key = key;
    this.publicKey = PublicKey.fromRsa(key);
  }

  /** @internal */
  static fromBlob(blob: Uint8Array): KeyPair {
    const key = readPrivateKeyBlob(blob);
    if (!rsaNumbersAgree(key)) throw damagedKey("The key pair is damaged: its numbers do not agree with each other.");
    return new KeyPair(key);
  }

  sign(digestInfo: Uint8Array): Uint8Array {
    return pkcs1Sign(this.#key, digestInfo);
  }

  /** The content of an .snk file, private key included. */
  toBytes(): Uint8Array {
    return writePrivateKeyBlob(this.#key);
  }
}
