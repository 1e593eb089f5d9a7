import { type ByteSource, sourceOf } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import { core, streamIntoCore } from "./core.js";

export const HASH_NAMES = ["sha1", "sha256", "sha384", "sha512"] as const;
export type HashName = (typeof HASH_NAMES)[number];

interface HashFacts {
  readonly digestLength: number;
  /** CryptoAPI's ALG_ID, which key blobs and metadata use. */
  readonly algorithmId: number;
  /** The DER that comes before the digest in a DigestInfo (RFC 8017, 9.2), in hex. */
  readonly digestInfoPrefix: string;
}

export const HASHES: Readonly<Record<HashName, HashFacts>> = {
  sha1: { digestLength: 20, algorithmId: 0x8004, digestInfoPrefix: "3021300906052b0e03021a05000414" },
  sha256: { digestLength: 32, algorithmId: 0x800c, digestInfoPrefix: "3031300d060960864801650304020105000420" },
  sha384: { digestLength: 48, algorithmId: 0x800d, digestInfoPrefix: "3041300d060960864801650304020205000430" },
  sha512: { digestLength: 64, algorithmId: 0x800e, digestInfoPrefix: "3051300d060960864801650304020305000440" },
};

export function requireHashName(name: string): HashName {
  const known = HASH_NAMES.find((candidate) => candidate === name);
  if (known) return known;
  throw new StrongNameError(
    "invalid-argument",
    `"${name}" is not a hash for strong names.`,
    `Use one of ${HASH_NAMES.join(", ")}.`,
  );
}

/** Zero means the default, SHA-1. */
export function hashOfAlgorithmId(algorithmId: number): HashName | undefined {
  return algorithmId === 0 ? "sha1" : HASH_NAMES.find((name) => HASHES[name].algorithmId === algorithmId);
}

/** The hash of the parts, one after another. */
export function hashParts(hash: HashName, parts: readonly ByteSource[]): Uint8Array {
  const { exports, memory } = core();
  const { digestLength } = HASHES[hash];
  exports.hashStart(digestLength);
  const digest = exports.hashFinish(streamIntoCore(parts, exports.hashUpdate));
  return memory.slice(digest, digest + digestLength);
}

export function hashBytes(hash: HashName, bytes: Uint8Array): Uint8Array {
  return hashParts(hash, [sourceOf(bytes)]);
}
