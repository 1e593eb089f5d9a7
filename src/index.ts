// The portable library: bytes in, bytes out, and no Node API. `node/index.ts` is the one on paths.
import { readBytes, sourceOf } from "./base/byte-source.js";
import { requireBytes } from "./base/bytes.js";
import type { Signer } from "./keys/signer.js";
import { type SignOptions, sign } from "./strong-name/sign.js";
import { type Verification, type VerifyOptions, verify } from "./strong-name/verify.js";

export type { TrustOptions } from "./authenticode/report.js";
export type { NamedFile } from "./base/bytes.js";
export { type ErrorCode, StrongNameError } from "./base/errors.js";
export type { HashName } from "./crypto/hash.js";
export { importTypeLibrary } from "./importer/import.js";
export type { ImportOptions, ImportResult } from "./importer/options.js";
export { KeyPair } from "./keys/key-pair.js";
export { PublicKey } from "./keys/public-key.js";
export { type ReadKeyOptions, readKeyPair, readPublicKey } from "./keys/read-key.js";
export type { Signer } from "./keys/signer.js";
export { linkAssembly } from "./linker/link.js";
export type { LinkedResource, LinkOptions, LinkResult } from "./linker/options.js";
export type { PackageVerification } from "./package-signature/report.js";
export type { ChangeReport } from "./sets/change-set.js";
export type { FileInspection, FileVerification } from "./sets/examine.js";
export { inspectSet, type SignSetResult, signSet, type VerifySetOptions, verifySet } from "./sets/in-memory.js";
export type { FileChange } from "./sets/ledger.js";
export type { NamedBytes } from "./sets/memory-tree.js";
export type { SetOptions } from "./sets/set-options.js";
export type { SignSetOptions } from "./sets/sign-set.js";
export type { InspectReport, VerifyReport } from "./sets/verify-set.js";
export type { Finding, State } from "./strong-name/findings.js";
export type { SignOptions, Verification, VerifyOptions };

/** Any bytes get a state, so a bad file is a result and not an exception. */
export function verifyAssembly(assembly: Uint8Array, options: VerifyOptions = {}): Verification {
  return verify(sourceOf(requireBytes("assembly", assembly)), options);
}

/** A signed copy of an assembly that was built for the signer's key. */
export async function signAssembly(
  assembly: Uint8Array,
  signer: Signer,
  options: SignOptions = {},
): Promise<Uint8Array> {
  // The signer may take its time, and the caller's bytes must not change under the digest meanwhile.
  const copy = new Uint8Array(requireBytes("assembly", assembly));
  return readBytes((await sign(sourceOf(copy), signer, options)).file);
}
