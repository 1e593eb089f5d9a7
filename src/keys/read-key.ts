// The one loader. A key's form is told from its content, never from its name.
import { type ByteSource, readBytes, sourceOf } from "../base/byte-source.js";
import { requireBytes } from "../base/bytes.js";
import { toLatin1 } from "../base/encodings.js";
import { hasCode, StrongNameError } from "../base/errors.js";
import { decodeText } from "../base/text.js";
import { isPeFile } from "../pe/image.js";
import { openAssemblyKey } from "./forms/assembly.js";
import { openBinaryKey } from "./forms/binary.js";
import { diagnoseTextConversion } from "./forms/line-ends.js";
import { type Password, rememberingPassword } from "./forms/password.js";
import { openTextKey } from "./forms/text.js";
import { type KeyFile, notAKey, notRsa, type OtherKey, PfxError } from "./key-file.js";
import { KeyPair } from "./key-pair.js";
import type { PublicKey } from "./public-key.js";
import { keyPairNeeded } from "./signer.js";

/** @internal */
export const MAX_KEY_FILE_BYTES = 16 * 2 ** 20;
/** Base64 of a PEM file is two layers. */
const MAX_LAYERS = 4;

export interface ReadKeyOptions {
  /** For a PFX file or an encrypted PEM or DER key. A function is called only if a password is needed. */
  readonly password?: Password;
}

/** @internal */
export type Key = KeyPair | PublicKey;

export async function readKeyPair(bytes: Uint8Array, options: ReadKeyOptions = {}): Promise<KeyPair> {
  return keyPairOf(await openKeyFile(sourceOf(requireBytes("bytes", bytes)), options));
}

/** Given a pair, its public half. */
export async function readPublicKey(bytes: Uint8Array, options: ReadKeyOptions = {}): Promise<PublicKey> {
  return publicHalf(keyOf(await openKeyFile(sourceOf(requireBytes("bytes", bytes)), options)));
}

/** @internal */
export async function openKeyFile(source: ByteSource, { password }: ReadKeyOptions): Promise<KeyFile> {
  if (isPeFile(source)) return openAssemblyKey(source);
  if (source.size > MAX_KEY_FILE_BYTES)
    throw notAKey(`It is larger than ${MAX_KEY_FILE_BYTES / 2 ** 20} MiB, so it is not a key.`);
  const bytes = readBytes(source);
  try {
    return await openLayer(bytes, rememberingPassword(password), MAX_LAYERS);
  } catch (error) {
    throw (hasCode(error, "bad-key", "not-a-key") && (await diagnoseTextConversion(bytes))) || error;
  }
}

async function openLayer(bytes: Uint8Array, password: Password | undefined, layersLeft: number): Promise<KeyFile> {
  const binary = await openBinaryKey(bytes, password);
  if (binary) return binary;
  if (layersLeft === 0) throw notAKey();
  // A key's own text is ASCII, so the code page of any words around it does not matter.
  const text = decodeText(bytes) ?? toLatin1(bytes);
  return openTextKey(text, password, (inner) => openLayer(inner, password, layersLeft - 1));
}

/** @internal Undefined if the file has only public keys. */
export function privateKeyOf({ privateKeys, form }: KeyFile): KeyPair | OtherKey | undefined {
  const isPfx = form.startsWith("PFX");
  if (privateKeys.length > 1) {
    const reason = `It holds ${privateKeys.length} private keys, and sn will not guess which one to use.`;
    throw new (isPfx ? PfxError : StrongNameError)("bad-key", reason, "Export the one that you want by itself.");
  }
  if (isPfx && privateKeys.length === 0) {
    throw new PfxError("key-pair-needed", "It holds no private key.", "Export it again, with the private key.");
  }
  return privateKeys[0];
}

/** @internal */
export function keyOf(file: KeyFile): Key {
  const key = privateKeyOf(file);
  if (key instanceof KeyPair) return key;
  if (key) throw notRsa(key.algorithm);
  if (file.publicKey) return file.publicKey();
  throw notAKey();
}

/** @internal */
export function keyPairOf(file: KeyFile): KeyPair {
  const key = keyOf(file);
  if (key instanceof KeyPair) return key;
  throw keyPairNeeded();
}

/** @internal */
export function publicHalf(key: Key): PublicKey {
  return key instanceof KeyPair ? key.publicKey : key;
}
