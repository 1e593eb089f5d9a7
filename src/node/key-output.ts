// Writing keys and other small results, without ever losing a private key or an assembly that was in the way.
import { realpathSync, statSync } from "node:fs";
import { type ByteSource, readBytes, sourceOf } from "../base/byte-source.js";
import { equalBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { KeyPair } from "../keys/key-pair.js";
import { type PublicKey, tokenOf } from "../keys/public-key.js";
import { openKeyFile } from "../keys/read-key.js";
import { isPeFile } from "../pe/image.js";
import { PRIVATE_MODE, StagedFile, writeFileAtomically } from "./atomic-write.js";
import { withFile } from "./file-source.js";
import { readSmallFile } from "./small-file.js";
import { writing } from "./system-errors.js";

export interface SaveKeyResult {
  /** Where the private key that was at the path has been kept, if there was one. */
  readonly backupPath: string | undefined;
}

/** @internal */
export interface SaveOptions {
  readonly isPrivate?: boolean;
  readonly mustBeNew?: boolean;
  /** The paths that were read to make it. */
  readonly inputs?: readonly string[];
}

/** Writes an .snk file. A pair gets mode 0600. */
export function saveKey(path: string, key: KeyPair | PublicKey): Promise<SaveKeyResult> {
  return saveOutput(path, key.toBytes(), { isPrivate: key instanceof KeyPair });
}

/** @internal */
export async function saveOutput(path: string, bytes: Uint8Array, options: SaveOptions = {}): Promise<SaveKeyResult> {
  const mode = options.isPrivate ? PRIVATE_MODE : undefined;
  if (options.inputs?.some((input) => isSameFile(input, path))) {
    throw new StrongNameError("write-failed", "It is also the input.", "Name another file for the output.", { path });
  }
  if (options.mustBeNew && !isDevice(path)) {
    if (await createFile(path, bytes, mode)) return { backupPath: undefined };
    throw new StrongNameError("already-exists", "It exists already.", "Name a new file, or add --force.", { path });
  }
  const backupPath = isFile(path) ? await withFile(path, (old) => protect(path, old)) : undefined;
  await writeFileAtomically(path, bytes, { mode });
  return { backupPath };
}

function isSameFile(a: string, b: string): boolean {
  return isFile(a) && isFile(b) && realpathSync.native(a) === realpathSync.native(b);
}

function isFile(path: string): boolean {
  return writing(path, () => statSync(path, { throwIfNoEntry: false }))?.isFile() ?? false;
}

function isDevice(path: string): boolean {
  return writing(path, () => statSync(path, { throwIfNoEntry: false }))?.isFile() === false;
}

async function createFile(path: string, bytes: Uint8Array, mode: number | undefined): Promise<boolean> {
  return !isFile(path) && (await StagedFile.create(path, sourceOf(bytes), { mode })).commitIfNew();
}

/** Returns the path of the backup, if the old content needs one. */
async function protect(path: string, old: ByteSource): Promise<string | undefined> {
  if (isPeFile(old)) {
    throw new StrongNameError("write-failed", "It is an assembly or a program.", "Name another file for the output.");
  }
  const label = await privateKeyLabel(old);
  if (label === undefined) return undefined;
  const bytes = readBytes(old);
  for (let attempt = 1; ; attempt++) {
    const backup = `${path}.${label}${attempt === 1 ? "" : `-${attempt}`}.bak`;
    if (isFile(backup) && equalBytes(readSmallFile(backup), bytes)) return backup;
    if (await createFile(backup, bytes, PRIVATE_MODE)) return backup;
  }
}

/** @internal The token of a pair. A key that is locked, damaged or of another kind is kept too, under a hash of the file. */
export async function privateKeyLabel(source: ByteSource): Promise<string | undefined> {
  try {
    const [key] = (await openKeyFile(source, {})).privateKeys;
    if (!key) return undefined;
    if (key instanceof KeyPair) return key.publicKey.token;
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    if (error.code === "not-a-key") return undefined;
  }
  return tokenOf(readBytes(source));
}
