import { StrongNameError } from "../base/errors.js";
import { pkcs1Verify, requireRoomFor } from "../crypto/pkcs1.js";
import { PublicKey, rsaOf } from "./public-key.js";

/** Whatever holds a private key: a `KeyPair`, or your own bridge to an HSM or a key service. */
export interface Signer {
  readonly publicKey: PublicKey;
  /** Takes a DER DigestInfo and returns its RSA PKCS#1 v1.5 signature, big-endian and as long as the key. */
  sign(digestInfo: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

/** @internal A signer may be anybody's code, so nothing that it returns is used unchecked. */
export async function checkedSignature(signer: Signer, digestInfo: Uint8Array): Promise<Uint8Array> {
  const key = rsaOf(signer.publicKey);
  requireRoomFor(digestInfo, key);
  const signature = new Uint8Array(await signer.sign(digestInfo.slice()));
  if (pkcs1Verify(key, digestInfo, signature)) return signature;
  const reason =
    signature.length === key.modulus.length
      ? `The signer's signature does not verify with the key ${signer.publicKey.token}.`
      : `The signer returned ${signature.length} bytes, but a signature by this key has ${key.modulus.length}.`;
  const fix =
    "It must sign the DigestInfo as it is, with RSA PKCS#1 v1.5 and that key, and return the raw big-endian signature.";
  throw new StrongNameError("signer-failed", reason, fix);
}

/** @internal */
export function keyPairNeeded(): StrongNameError {
  return new StrongNameError(
    "key-pair-needed",
    "It holds only a public key, and this needs the private key too.",
    "Give the key pair that it was taken from, such as the file that sn -k wrote.",
  );
}

/** @internal For callers without types, who might pass a key's bytes, its path or a promise of it. */
export function requireSigner(signer: Signer): void {
  if (signer instanceof PublicKey) throw keyPairNeeded();
  if (typeof signer?.sign === "function" && signer.publicKey instanceof PublicKey) return;
  const fix = "Pass what await readKeyPair() or loadKeyPair() gives, or an object with publicKey and sign.";
  throw new StrongNameError("invalid-argument", "The signer is not a Signer.", fix);
}

/** @internal */
export function requirePublicKey(argument: string, key: PublicKey): PublicKey {
  if (key instanceof PublicKey) return key;
  const fix = "Pass what await readPublicKey() or loadPublicKey() gives, or a pair's publicKey.";
  throw new StrongNameError("invalid-argument", `"${argument}" must hold a PublicKey.`, fix);
}
