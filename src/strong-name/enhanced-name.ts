// Enhanced strong names: the identity key keeps the token, and vouches for a second key that signs the file.
import { reversed } from "../base/bytes.js";
import { fromHex, isHex } from "../base/encodings.js";
import { hasCode, StrongNameError } from "../base/errors.js";
import { type HashName, hashBytes } from "../crypto/hash.js";
import { digestInfoOf, pkcs1Verify } from "../crypto/pkcs1.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { PublicKey, rsaOf, sameRsaKey } from "../keys/public-key.js";
import { checkedSignature, type Signer } from "../keys/signer.js";
import { assemblyAttributeRows, attributeArguments } from "../metadata/attributes.js";
import type { Metadata } from "../metadata/metadata.js";

export const SIGNATURE_KEY_ATTRIBUTE = "System.Reflection.AssemblySignatureKeyAttribute";

export interface EnhancedName {
  readonly signatureKey: PublicKey;
  /** Byte-reversed, as the attribute holds it. */
  readonly counterSignature: Uint8Array;
}

export function readEnhancedName(metadata: Metadata): EnhancedName | undefined {
  const [row, another] = assemblyAttributeRows(metadata, SIGNATURE_KEY_ATTRIBUTE);
  if (row === undefined) return undefined;
  if (another !== undefined) throw badCounterSignature("It has more than one AssemblySignatureKeyAttribute.");
  try {
    const values = attributeArguments(metadata, row);
    return {
      signatureKey: PublicKey.fromBlob(hexArgument(values.string())),
      counterSignature: hexArgument(values.string()),
    };
  } catch (error) {
    if (!hasCode(error, "bad-key", "malformed")) throw error;
    throw badCounterSignature(`Its AssemblySignatureKeyAttribute cannot be used. ${error.reason}`);
  }
}

export function requireCounterSignature(name: EnhancedName, identity: RsaPublicKey, hash: HashName): void {
  if (pkcs1Verify(identity, counterSignedDigest(name.signatureKey, hash), reversed(name.counterSignature))) return;
  throw badCounterSignature("The counter-signature in its AssemblySignatureKeyAttribute is not by its identity key.");
}

export async function counterSign(identity: PublicKey, signer: Signer, signatureKey: PublicKey): Promise<EnhancedName> {
  rsaOf(signatureKey);
  // The ECMA placeholder stands for whatever key its runtime holds.
  if (identity.rsa && !sameRsaKey(identity.rsa, rsaOf(signer.publicKey))) {
    const reason = `The identity key has token ${identity.token}, and the pair given is not its pair.`;
    throw new StrongNameError("bad-key", reason, "Give the identity key, its pair, and then the signature key.");
  }
  const signature = await checkedSignature(signer, counterSignedDigest(signatureKey, identity.hash));
  return { signatureKey, counterSignature: reversed(signature) };
}

function counterSignedDigest(signatureKey: PublicKey, hash: HashName): Uint8Array {
  return digestInfoOf(hash, hashBytes(hash, signatureKey.toBytes()));
}

function hexArgument(text: string | null): Uint8Array {
  if (text && isHex(text)) return fromHex(text);
  throw badCounterSignature("An argument of its AssemblySignatureKeyAttribute is not hex.");
}

function badCounterSignature(reason: string): StrongNameError {
  const fix = "Get a clean copy, or make the attribute's values again with sn -a and rebuild.";
  return new StrongNameError("bad-counter-signature", reason, fix);
}
