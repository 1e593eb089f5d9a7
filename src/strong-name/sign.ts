import { type ByteSource, patched } from "../base/byte-source.js";
import { equalBytes, reversed } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import type { HashName } from "../crypto/hash.js";
import { digestInfoOf } from "../crypto/pkcs1.js";
import { type PublicKey, rsaOf, sameRsaKey } from "../keys/public-key.js";
import { checkedSignature, requireSigner, type Signer } from "../keys/signer.js";
import { withChecksum } from "../pe/checksum.js";
import { cliHeaderPatch, isFlaggedSigned, STRONG_NAME_SIGNED } from "../pe/cli-header.js";
import { readSignableAssembly, type SignableAssembly } from "./assembly.js";
import type { NewContent } from "./outcome.js";
import { strongNameDigest } from "./signed-ranges.js";
import { ecmaKeyMap, type SigningKey, signingKeyOf } from "./signing-key.js";
import { requireUsableSlot } from "./slot.js";
import { isSignedBy } from "./verify.js";

export interface SignOptions {
  /** The signer's key is the one that the ECMA placeholder stands for. */
  readonly ecma?: boolean;
}

/** @internal */
export interface Signed extends NewContent {
  /** False if the file had this very signature already. */
  readonly isNew: boolean;
}

/** @internal Fills the slot of an assembly that already has the signer's public key. It never changes an identity. */
export async function sign(source: ByteSource, signer: Signer, options: SignOptions = {}): Promise<Signed> {
  requireSigner(signer);
  return signParsed(readSignableAssembly(source), signer, options);
}

/** @internal */
export async function signParsed(
  original: SignableAssembly,
  signer: Signer,
  { ecma }: SignOptions = {},
): Promise<Signed> {
  const key = signingKeyOf(original, ecma ? ecmaKeyMap(original, signer.publicKey) : {});
  requireSameKey(key, signer.publicKey);
  return fillSlot(original, withSignedFlag(original), key.hash, signer);
}

/** @internal Signs with any key of the right size. The flag stays clear, so only a skip entry for that key passes it. */
export async function testSign(source: ByteSource, signer: Signer): Promise<Signed> {
  const assembly = readSignableAssembly(source);
  if (isFlaggedSigned(assembly.cliHeader)) {
    const reason = "It is marked as signed, so it cannot be test-signed.";
    throw new StrongNameError("already-signed", reason, "Build it with DelaySign, and test-sign that.");
  }
  return fillSlot(assembly, assembly, signingKeyOf(assembly).hash, signer);
}

/** @internal What `sign` would ask a signer to sign, and with which key. */
export function digestToSign(source: ByteSource): { key: SigningKey; digest: Uint8Array } {
  const assembly = readSignableAssembly(source);
  const key = signingKeyOf(assembly);
  return { key, digest: strongNameDigest(withSignedFlag(assembly), key.hash) };
}

/** @internal */
export function requireSameKey(key: SigningKey, given: PublicKey): void {
  if (sameRsaKey(key.rsa, rsaOf(given))) return;
  const explanations: Record<SigningKey["role"], [needed: string, fix: string]> = {
    identity: [
      `It was built for the key with token ${key.token}`,
      "Use the pair that it was built for: signing never changes an assembly's key.",
    ],
    signature: [
      `It has an enhanced strong name with the signature key ${key.token}`,
      "Use the signature pair, not the identity pair.",
    ],
    ecma: [
      "It has the ECMA key, which stands for Microsoft's",
      "Add -ecma if this pair stands for it in your runtime.",
    ],
  };
  const [needed, fix] = explanations[key.role];
  const otherForm = given.hash === key.hash ? "" : ` (${given.withHash(key.hash).token} with ${key.hash})`;
  throw new StrongNameError("key-mismatch", `${needed}, but the key given has token ${given.token}${otherForm}.`, fix);
}

/** @internal The flag is hashed, so it is set first. */
export function withSignedFlag({ image, cliHeader }: SignableAssembly): SignableAssembly {
  return readSignableAssembly(
    patched(image.source, [cliHeaderPatch(cliHeader, "flags", cliHeader.flags | STRONG_NAME_SIGNED)]),
  );
}

async function fillSlot(
  original: SignableAssembly,
  ready: SignableAssembly,
  hash: HashName,
  signer: Signer,
): Promise<Signed> {
  const key = rsaOf(signer.publicKey);
  requireUsableSlot(original, key);
  const signature = reversed(await checkedSignature(signer, digestInfoOf(hash, strongNameDigest(ready, hash))));
  return {
    file: withChecksum(patched(ready.image.source, [{ offset: ready.slot.offset, bytes: signature }])),
    isNew: original.cliHeader.flags !== ready.cliHeader.flags || !equalBytes(signature, original.slot.bytes()),
    verifies: (copy) => isSignedBy(readSignableAssembly(copy), key, hash),
  };
}
