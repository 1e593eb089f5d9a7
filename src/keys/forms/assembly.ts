import type { ByteSource } from "../../base/byte-source.js";
import { hasCode } from "../../base/errors.js";
import { readDefinition } from "../../metadata/manifest.js";
import { readModule } from "../../metadata/module.js";
import { holdingPublicKey, type KeyFile, notAKey } from "../key-file.js";
import { PublicKey } from "../public-key.js";

export function openAssemblyKey(source: ByteSource): KeyFile {
  try {
    const module = readModule(source);
    const blob = module && readDefinition(module.metadata)?.publicKey;
    if (blob?.length) return holdingPublicKey("assembly", PublicKey.fromBlob(blob));
  } catch (error) {
    throw hasCode(error, "malformed") ? notAKey(error.reason) : error;
  }
  throw notAKey("It is a PE file with no strong name, so it holds no key.");
}
