import { about } from "../base/errors.js";
import type { KeyPair } from "../keys/key-pair.js";
import type { PublicKey } from "../keys/public-key.js";
import { readKeyPair, readPublicKey } from "../keys/read-key.js";
import { readSmallFile } from "./small-file.js";

export function loadKeyPair(source: string): Promise<KeyPair> {
  return about(source, () => readKeyPair(readSmallFile(source)));
}

/** Given a pair, its public half. */
export function loadPublicKey(source: string): Promise<PublicKey> {
  return about(source, () => readPublicKey(readSmallFile(source)));
}
