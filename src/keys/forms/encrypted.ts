import { EncryptedPrivateKeyInfo } from "@peculiar/asn1-pkcs8";
import type { AsnType } from "asn1js";
import { DerError, decodeDer, parseDer } from "../../crypto/der.js";
import type { KeyFile } from "../key-file.js";
import { decrypt, decryptPem, pkcs12Spellings } from "./ciphers.js";
import { type Password, unlock } from "./password.js";
import { openPlainDer } from "./plain-der.js";

export async function openEncryptedPkcs8(element: AsnType, password: Password | undefined): Promise<KeyFile> {
  const info = parseDer(element, EncryptedPrivateKeyInfo);
  const attempt = (text: string): KeyFile | undefined =>
    pkcs12Spellings(text)
      .map((spelling) => decryptPkcs8(info, spelling))
      .find(Boolean);
  return { ...(await unlock(password, attempt)), form: "encrypted PKCS#8" };
}

export async function openEncryptedPem(
  data: Uint8Array,
  cipher: string,
  iv: Uint8Array,
  password: Password | undefined,
): Promise<KeyFile> {
  const file = await unlock(password, (text) => readDecrypted(() => decryptPem(cipher, iv, data, text), openPlainDer));
  return { ...file, form: `encrypted ${file.form}` };
}

export function decryptPkcs8(info: EncryptedPrivateKeyInfo, password: string | null): KeyFile | undefined {
  const data = new Uint8Array(info.encryptedData.buffer);
  return readDecrypted(() => decrypt(info.encryptionAlgorithm, data, password), openPlainDer);
}

/** A wrong password sometimes leaves sound padding by chance, and then shows in bytes that are not DER. */
export function readDecrypted<T>(
  decryption: () => Uint8Array | undefined,
  read: (element: AsnType) => T | undefined,
): T | undefined {
  try {
    const plain = decryption();
    return plain && read(decodeDer(plain));
  } catch (error) {
    if (error instanceof DerError) return undefined;
    throw error;
  }
}
