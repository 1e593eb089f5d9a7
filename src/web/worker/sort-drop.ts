// Tells the files to check from the keys and certificates that were dropped with them.
import type { ByteSource } from "../../base/byte-source.js";
import { hasCode, StrongNameError } from "../../base/errors.js";
import { startsLikeProgram } from "../../executables/native-image.js";
import { openKeyFile } from "../../keys/read-key.js";
import { startsLikeZip } from "../../sets/walk.js";
import { blobSource } from "./blob-source.js";
import type { Dropped } from "./dropped-set.js";

const KEY_NAME = /\.(snk|pfx|p12|pem|key|der|pub|publickey|b64|base64)$/i;
const CERTIFICATE_NAME = /\.(cer|crt)$/i;
/** What a build leaves beside its assemblies. */
const COMPANION_NAME = /\.(config|json|pdb|xml)$/i;

type Kind = "file" | "companion" | "key" | "certificate";

/** By path, for files that were dropped by themselves and are not named like an assembly or an archive. */
export async function sortDrop(loose: readonly Dropped[]): Promise<Map<string, Kind>> {
  const kinds = new Map<string, Kind>();
  for (const file of loose) kinds.set(file.path, await kindOf(file));
  return kinds;
}

async function kindOf({ path, blob }: Dropped): Promise<Kind> {
  try {
    return await kindOfContent(blobSource(blob));
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    if (hasCode(error, "read-failed")) return "file";
    // A damaged key goes where its fault is explained.
    const isDamagedXmlKey = hasCode(error, "bad-key") && /\.xml$/i.test(path);
    if (hasCode(error, "password-needed") || KEY_NAME.test(path) || isDamagedXmlKey) return "key";
    if (CERTIFICATE_NAME.test(path)) return "certificate";
    return COMPANION_NAME.test(path) ? "companion" : "file";
  }
}

async function kindOfContent(source: ByteSource): Promise<Kind> {
  if (startsLikeProgram(source) || startsLikeZip(source)) return "file";
  const { privateKeys, certificates } = await openKeyFile(source, {});
  return privateKeys.length === 0 && certificates.length > 0 ? "certificate" : "key";
}
