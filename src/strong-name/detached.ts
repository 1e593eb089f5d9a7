// Signing in steps, so that the key and the assembly need never be on one machine.
import type { ByteSource } from "../base/byte-source.js";
import { equalBytes, reversed } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { digestInfoOf, pkcs1Verify } from "../crypto/pkcs1.js";
import { PublicKey, rsaOf } from "../keys/public-key.js";
import { checkedSignature, type Signer } from "../keys/signer.js";
import { readNamedAssembly } from "./assembly.js";
import { digestToSign, requireSameKey, type Signed, type SignOptions, sign } from "./sign.js";
import type { SigningKey } from "./signing-key.js";

export interface DetachedDigest {
  /** The assembly's simple name, for people. */
  readonly assembly: string;
  /** The key that must sign, under the hash that was used. */
  readonly key: PublicKey;
  readonly role: SigningKey["role"];
  readonly digest: Uint8Array;
  /** Big-endian. */
  readonly signature: Uint8Array | undefined;
}

export function detachDigest(source: ByteSource): DetachedDigest {
  const { key, digest } = digestToSign(source);
  const assembly = readNamedAssembly(source).definition.name;
  return { assembly, key: PublicKey.fromRsa(key.rsa, key.hash), role: key.role, digest, signature: undefined };
}

export async function signDigest(
  detached: DetachedDigest,
  signer: Signer,
  { ecma }: SignOptions,
): Promise<DetachedDigest> {
  const { key, role } = withEcmaKey(detached, ecma ? signer.publicKey : undefined);
  requireSameKey({ rsa: rsaOf(key), hash: key.hash, token: key.token, role }, signer.publicKey);
  return { ...detached, key, signature: await checkedSignature(signer, digestInfo(detached)) };
}

/** CryptoAPI gives signatures byte-reversed and everything else big-endian, so both are taken. */
export function withSignature(detached: DetachedDigest, given: Uint8Array): DetachedDigest {
  const verifies = (signature: Uint8Array): boolean =>
    pkcs1Verify(rsaOf(detached.key), digestInfo(detached), signature);
  const signature = [given, reversed(given)].find(verifies);
  if (signature) return { ...detached, signature };
  throw new StrongNameError(
    "digest-mismatch",
    `The signature is not that of this digest by the key ${detached.key.token}.`,
    `Sign the hash from sn -dh with that key, as RSA PKCS#1 v1.5 with ${detached.key.hash}.`,
  );
}

export function withEcmaKey(detached: DetachedDigest, key: PublicKey | undefined): DetachedDigest {
  return key && detached.role === "ecma" ? { ...detached, key: key.withHash(detached.key.hash) } : detached;
}

export function embedSignature(source: ByteSource, detached: DetachedDigest): Promise<Signed> {
  const { key, role, signature } = detached;
  if (!signature) {
    throw new StrongNameError(
      "digest-mismatch",
      "The digest file has no signature yet.",
      "Run sn -ds or sn -du first.",
    );
  }
  const replay = (wanted: Uint8Array): Uint8Array => {
    if (equalBytes(wanted, digestInfo(detached))) return withSignature(detached, signature).signature ?? signature;
    const reason = "The digest is of another file, or this one has changed since.";
    throw new StrongNameError("digest-mismatch", reason, "Run sn -dg again, and sign that digest.");
  };
  return sign(source, { publicKey: key, sign: replay }, { ecma: role === "ecma" });
}

function digestInfo({ key, digest }: DetachedDigest): Uint8Array {
  return digestInfoOf(key.hash, digest);
}
