// Writing keys and other small results, without ever losing a private key that was in the way.
import { realpathSync, statSync } from "node:fs";
import { sourceOf } from "../base/byte-source.js";
import { equalBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { isPrivateKeyBlob } from "../keys/key-blob.js";
import { KeyPair } from "../keys/key-pair.js";
import { type PublicKey, tokenOf } from "../keys/public-key.js";
import { readKeyPair } from "../keys/read-key.js";
import { PRIVATE_MODE, StagedFile, type WriteOptions, writeFileAtomically } from "./atomic-write.js";
import { readSmallFile } from "./small-file.js";
import { writing } from "./system-errors.js";

export interface SaveKeyResult {
  /** Where the private key that was at the path has been kept, if there was one. */
  readonly backupPath: string | undefined;
}

/** Writes an .snk file. A pair gets mode 0600. */
export function saveKey(path: string, key: KeyPair | PublicKey): Promise<SaveKeyResult> {
  return saveOutput(path, key.toBytes(), key instanceof KeyPair ? { mode: PRIVATE_MODE } : {});
}

/** @internal */
export async function saveOutput(path: string, bytes: Uint8Array, options: WriteOptions = {}): Promise<SaveKeyResult> {
  const backupPath = await backUpPrivateKey(path);
  writeFileAtomically(path, bytes, options);
  return { backupPath };
}

/** @internal */
export function refuseToOverwriteInput(input: string, output: string): void {
  if (!isFile(input) || !isFile(output) || realpathSync.native(input) !== realpathSync.native(output)) return;
  throw new StrongNameError("write-failed", "It is also the input.", "Name another file for the output.", {
    path: output,
  });
}

function isFile(path: string): boolean {
  return writing(path, () => statSync(path, { throwIfNoEntry: false }))?.isFile() ?? false;
}

async function backUpPrivateKey(path: string): Promise<string | undefined> {
  if (!isFile(path)) return undefined;
  const old = readSmallFile(path);
  const label = await privateKeyLabel(old);
  if (label === undefined) return undefined;
  for (let attempt = 1; ; attempt++) {
    const backup = `${path}.${label}${attempt === 1 ? "" : `-${attempt}`}.bak`;
    if (isFile(backup) && equalBytes(readSmallFile(backup), old)) return backup;
    if (!isFile(backup) && new StagedFile(backup, sourceOf(old), { mode: PRIVATE_MODE }).commitIfNew()) return backup;
  }
}

/** The token of a pair. A damaged pair may still be rescued, so it is kept too, under a hash of the file. */
async function privateKeyLabel(bytes: Uint8Array): Promise<string | undefined> {
  try {
    return (await readKeyPair(bytes)).publicKey.token;
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    return isPrivateKeyBlob(bytes) ? tokenOf(bytes) : undefined;
  }
}
