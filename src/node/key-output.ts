// Writing keys and other small results, without ever losing a private key or an assembly that was in the way.
import { fstatSync, statSync } from "node:fs";
import { type ByteSource, readBytes, sameContent, sourceOf } from "../base/byte-source.js";
import { equalBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { decodeText } from "../base/text.js";
import { KeyPair } from "../keys/key-pair.js";
import { type PublicKey, tokenOf } from "../keys/public-key.js";
import { MAX_KEY_FILE_BYTES, openKeyFile } from "../keys/read-key.js";
import { isPeFile } from "../pe/image.js";
import { PRIVATE_MODE, StagedFile, setMode, writeFileAtomically } from "./atomic-write.js";
import { descriptorBehind, writeAll } from "./descriptors.js";
import { withFile } from "./file-source.js";
import { isNamedSource } from "./key-sources.js";
import { SYSTEM } from "./path-syntax.js";
import { isSameFile, requireUsableName } from "./real-paths.js";
import { readSmallFile } from "./small-file.js";
import { fileError, writing } from "./system-errors.js";

const SMALLEST_PAIR_BYTES = 236;
const OUR_OTHER_FILES = /^(\{\s*"format": "strongname digest file"|Windows Registry Editor)/;

export interface SaveKeyResult {
  /** Where the old file has been kept, if it may have held a private key. */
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
  if (isNamedSource(path)) {
    const fix = "Name a file. sn -i installs a pair into a container, and sn key writes to stdout.";
    throw new StrongNameError("invalid-argument", "It is the name of a key source, which cannot be written to.", fix, {
      path,
    });
  }
  if (SYSTEM.isNullDevice(path) && !options.isPrivate) return { backupPath: undefined };
  if (SYSTEM.splitRoot(path).rest.endsWith("/")) throw fileError("write-failed", path, "EISDIR");
  requireUsableName(path);
  if (options.inputs?.some((input) => isFile(path) && isSameFile(input, path))) {
    throw new StrongNameError("write-failed", "It is also the input.", "Name another file for the output.", { path });
  }
  const descriptor = descriptorBehind(path);
  if (descriptor !== undefined) {
    writing(path, () => {
      if (mode !== undefined && fstatSync(descriptor).isFile()) setMode(descriptor, mode);
      writeAll(descriptor, bytes);
    });
    return { backupPath: undefined };
  }
  if (options.mustBeNew && !isDevice(path)) {
    if (await createFile(path, bytes, mode)) return { backupPath: undefined };
    throw new StrongNameError("already-exists", "It exists already.", "Name a new file, or add --force.", { path });
  }
  const backupPath = isFile(path) ? await withFile(path, (old) => protect(path, old, bytes)) : undefined;
  await writeFileAtomically(path, bytes, { mode });
  return { backupPath };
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
async function protect(path: string, old: ByteSource, next: Uint8Array): Promise<string | undefined> {
  if (isPeFile(old)) {
    throw new StrongNameError("write-failed", "It is an assembly or a program.", "Name another file for the output.");
  }
  const label = sameContent(old, sourceOf(next)) ? undefined : await privateKeyLabel(old);
  if (label === undefined) return undefined;
  const bytes = readBytes(old);
  for (let attempt = 1; ; attempt++) {
    const backup = `${path}.${label}${attempt === 1 ? "" : `-${attempt}`}.bak`;
    if (isFile(backup) && equalBytes(readSmallFile(backup), bytes)) return backup;
    if (await createFile(backup, bytes, PRIVATE_MODE)) return backup;
  }
}

/**
 * @internal Undefined only for what is known to hold no private key. The label is a pair's token, and for anything
 * else that may be or hide a key, a hash of the file.
 */
export async function privateKeyLabel(source: ByteSource): Promise<string | undefined> {
  try {
    const [key] = (await openKeyFile(source, {})).privateKeys;
    if (!key) return undefined;
    if (key instanceof KeyPair) return key.publicKey.token;
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    if (error.code === "not-a-key" && !mayHideKey(source)) return undefined;
  }
  return tokenOf(readBytes(source));
}

function mayHideKey(source: ByteSource): boolean {
  if (source.size < SMALLEST_PAIR_BYTES || source.size > MAX_KEY_FILE_BYTES || isPeFile(source)) return false;
  return !OUR_OTHER_FILES.test(decodeText(readBytes(source)) ?? "");
}
