// PKCS#12 (RFC 7292).
import { type ContentInfo, EncryptedContentInfo, id_data, id_encryptedData } from "@peculiar/asn1-cms";
import * as pfx from "@peculiar/asn1-pfx";
import { EncryptedPrivateKeyInfo } from "@peculiar/asn1-pkcs8";
import type { AsnType } from "asn1js";
import { concatBytes } from "../../base/bytes.js";
import { StrongNameError } from "../../base/errors.js";
import { childrenOf, DerError, decodeDer, octetsOf, parseDer } from "../../crypto/der.js";
import { type KeyFile, merged, PfxError } from "../key-file.js";
import { decrypt, macHolds, pkcs12Spellings } from "./ciphers.js";
import { decryptPkcs8, readDecrypted } from "./encrypted.js";
import { type Password, unlock } from "./password.js";
import { openPlainDer } from "./plain-der.js";

/** Thrown from within a file's nested parts. */
class WrongPassword extends Error {}

export async function openPfx(element: AsnType, password: Password | undefined): Promise<KeyFile> {
  try {
    const { authSafe, macData } = parseDer(element, pfx.PFX);
    const content = octetsOf(decodeDer(authSafe.content));
    const safes = parseDer(content, pfx.AuthenticatedSafe);
    const hasMac = childrenOf(element).length > 2;
    return await unlock(password, (text) =>
      pkcs12Spellings(text)
        .map((spelling) => (hasMac && !macHolds(macData, content, spelling) ? undefined : openSafes(safes, spelling)))
        .find(Boolean),
    );
  } catch (error) {
    if (error instanceof DerError) throw new PfxError("bad-key", "It is damaged.", "Restore or export it again.");
    // An error with a path is about another file, such as that of the password.
    throw error instanceof StrongNameError && error.path === undefined
      ? new PfxError(error.code, error.reason, error.fix)
      : error;
  }
}

function openSafes(safes: readonly ContentInfo[], password: string | null): KeyFile | undefined {
  try {
    const bags = [...safes].flatMap((safe) => [...bagsOf(safe, password)]);
    return merged(
      "PFX",
      bags.flatMap((bag) => openBag(bag, password) ?? []),
    );
  } catch (error) {
    if (error instanceof WrongPassword) return undefined;
    throw error;
  }
}

function bagsOf({ contentType, content }: ContentInfo, password: string | null): readonly pfx.SafeBag[] {
  if (contentType === id_data) return parseDer(octetsOf(decodeDer(content)), pfx.SafeContents);
  if (contentType !== id_encryptedData) return [];
  const { contentEncryptionAlgorithm, encryptedContent } = parseDer(
    childrenOf(decodeDer(content))[1],
    EncryptedContentInfo,
  );
  const pieces = encryptedContent?.value ? [encryptedContent.value] : (encryptedContent?.constructedValue ?? []);
  const data = concatBytes(pieces.map(({ buffer }) => new Uint8Array(buffer)));
  const read = (plain: AsnType): pfx.SafeContents => parseDer(plain, pfx.SafeContents);
  return unlocked(readDecrypted(() => decrypt(contentEncryptionAlgorithm, data, password), read));
}

function openBag({ bagId, bagValue }: pfx.SafeBag, password: string | null): KeyFile | undefined {
  if (bagId === pfx.id_keyBag) return openPlainDer(decodeDer(bagValue));
  if (bagId === pfx.id_pkcs8ShroudedKeyBag) {
    return unlocked(decryptPkcs8(parseDer(bagValue, EncryptedPrivateKeyInfo), password));
  }
  if (bagId !== pfx.id_certBag) return undefined;
  const { certId, certValue } = parseDer(bagValue, pfx.CertBag);
  return certId === pfx.id_x509Certificate ? openPlainDer(decodeDer(octetsOf(decodeDer(certValue)))) : undefined;
}

function unlocked<T>(result: T | undefined): T {
  if (result === undefined) throw new WrongPassword();
  return result;
}
