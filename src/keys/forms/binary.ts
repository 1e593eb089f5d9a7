import { sourceOf } from "../../base/byte-source.js";
import { startsWith } from "../../base/bytes.js";
import { isPeFile } from "../../pe/image.js";
import { isPrivateKeyBlob, isPublicKeyBlob, readPublicKeyBlob } from "../key-blob.js";
import { holdingPrivateKey, holdingPublicKey, type KeyFile } from "../key-file.js";
import { KeyPair } from "../key-pair.js";
import { PublicKey } from "../public-key.js";
import { openAssemblyKey } from "./assembly.js";
import type { Password } from "./password.js";

const SEQUENCE = 0x30;

/** Undefined if the bytes do not start like any binary form. */
export async function openBinaryKey(bytes: Uint8Array, password: Password | undefined): Promise<KeyFile | undefined> {
  if (isPrivateKeyBlob(bytes)) return holdingPrivateKey("snk", KeyPair.fromBlob(bytes));
  if (isPublicKeyBlob(bytes)) return holdingPublicKey("PUBLICKEYBLOB", PublicKey.fromRsa(readPublicKeyBlob(bytes)));
  if (isStrongNameKey(bytes)) return holdingPublicKey("snk", PublicKey.fromBlob(bytes));
  if (isDer(bytes)) return (await import("./der.js")).openDerKey(bytes, password);
  return isPeFile(sourceOf(bytes)) ? openAssemblyKey(sourceOf(bytes)) : undefined;
}

/** Its algorithm may be zero, as in the ECMA placeholder. */
function isStrongNameKey(bytes: Uint8Array): boolean {
  return startsWith(bytes, [0, 0x24, 0, 0]) || startsWith(bytes, [0, 0, 0, 0]);
}

/** The tag is also the digit 0, so text is told apart by the length that follows. */
function isDer(bytes: Uint8Array): boolean {
  const [tag, length = 0] = bytes;
  return (
    tag === SEQUENCE && (length < 0x80 ? length === bytes.length - 2 && bytes.some((byte) => byte < 9) : length <= 0x84)
  );
}
