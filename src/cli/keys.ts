// Loading and saving keys as every option and verb does it.
import { certificatesOf, type KeyFile } from "../keys/key-file.js";
import type { KeyPair } from "../keys/key-pair.js";
import type { PublicKey } from "../keys/public-key.js";
import type { ReadKeyOptions } from "../keys/read-key.js";
import { type SaveOptions, saveOutput } from "../node/key-output.js";
import { keySourceName, loadKeyFile, loadKeyPair, loadPublicKey } from "../node/key-sources.js";
import { cleanUpOnInterrupt } from "./interrupts.js";
import { explain, keepResultsOutOf } from "./output.js";

export interface KeyLoader {
  options(source: string): ReadKeyOptions;
  certificates(sources: readonly string[]): Promise<Uint8Array[]>;
  pair(source: string): Promise<KeyPair>;
  publicKey(source: string): Promise<PublicKey>;
  file<T>(source: string, pick: (file: KeyFile) => T): Promise<T>;
  /** One after another, since each may ask for a password. */
  each<T>(sources: readonly string[], pick: (file: KeyFile) => T): Promise<T[]>;
}

export function keyLoader(passwordFile: string | undefined): KeyLoader {
  const options = (source: string): ReadKeyOptions => ({
    password: async () => (await import("./password.js")).findPassword(keySourceName(source), passwordFile),
  });
  const each: KeyLoader["each"] = async (sources, pick) => {
    const picked = [];
    for (const source of sources) picked.push(await loadKeyFile(source, options(source), pick));
    return picked;
  };
  return {
    options,
    each,
    certificates: async (sources) => (await each(sources, certificatesOf)).flat(),
    pair: (source) => loadKeyPair(source, options(source)),
    publicKey: (source) => loadPublicKey(source, options(source)),
    file: (source, pick) => loadKeyFile(source, options(source), pick),
  };
}

export async function writeOutput(path: string, bytes: Uint8Array, options: SaveOptions = {}): Promise<void> {
  cleanUpOnInterrupt();
  const { backupPath } = await saveOutput(path, bytes, options);
  keepResultsOutOf(path);
  if (backupPath) explain(`${path}: So that no private key is lost, the old file is saved as ${backupPath}`);
}
