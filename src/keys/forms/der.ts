import { DerError, decodeDer } from "../../crypto/der.js";
import { damagedKey } from "../key-blob.js";
import { type KeyFile, notAKey } from "../key-file.js";
import type { Password } from "./password.js";
import { openPlainDer, shapeOf } from "./plain-der.js";

export async function openDerKey(bytes: Uint8Array, password: Password | undefined): Promise<KeyFile> {
  try {
    const element = decodeDer(bytes);
    const shape = shapeOf(element);
    if (shape === "sequence octets")
      return await (await import("./encrypted.js")).openEncryptedPkcs8(element, password);
    if (/^integer sequence( sequence)?$/.test(shape))
      return await (await import("./pfx.js")).openPfx(element, password);
    const file = openPlainDer(element);
    if (file) return file;
  } catch (error) {
    throw error instanceof DerError
      ? damagedKey("It starts like a DER or PFX file, but is cut short or damaged.")
      : error;
  }
  throw notAKey("It is a DER file, but neither a key nor a certificate.");
}
