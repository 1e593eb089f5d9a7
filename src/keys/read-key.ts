import { startsWith } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { isPrivateKeyBlob } from "./key-blob.js";
import { KeyPair } from "./key-pair.js";
import { PublicKey } from "./public-key.js";
import { keyPairNeeded } from "./signer.js";

/** @internal */
export type Key = KeyPair | PublicKey;

/** @internal The one loader. The form is told from the content. */
export async function readKey(bytes: Uint8Array): Promise<Key> {
  if (isPrivateKeyBlob(bytes)) return KeyPair.fromBlob(bytes);
  if (startsWith(bytes, [0, 0x24, 0, 0]) || startsWith(bytes, [0, 0, 0, 0])) return PublicKey.fromBlob(bytes);
  const reason = bytes.length === 0 ? "It is empty." : "It is not a key.";
  throw new StrongNameError("bad-key", reason, "Give a file that sn -k or sn -p wrote.");
}

export async function readKeyPair(bytes: Uint8Array): Promise<KeyPair> {
  const key = await readKey(bytes);
  if (key instanceof KeyPair) return key;
  throw keyPairNeeded();
}

/** Given a pair, its public half. */
export async function readPublicKey(bytes: Uint8Array): Promise<PublicKey> {
  const key = await readKey(bytes);
  return key instanceof KeyPair ? key.publicKey : key;
}
