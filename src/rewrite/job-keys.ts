// Which of a job's keys an assembly gets.
import type { ByteSource } from "../base/byte-source.js";
import { hasCode, StrongNameError, unlessMalformed } from "../base/errors.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { PublicKey, rsaOf, sameRsaKey } from "../keys/public-key.js";
import { requireSigner, type Signer } from "../keys/signer.js";
import { assemblyAttributeRows } from "../metadata/attributes.js";
import { type Assembly, identityKey, identityToken, readAssembly, signatureSlot } from "../strong-name/assembly.js";
import { counterSign, SIGNATURE_KEY_ATTRIBUTE } from "../strong-name/enhanced-name.js";
import { type SigningKey, signingKeyOf } from "../strong-name/signing-key.js";
import type { Identity } from "./mend.js";
import type { SetMember } from "./renames.js";

export interface GivenKey {
  readonly publicKey: PublicKey;
  readonly rsa: RsaPublicKey;
  /** Undefined if only the public key was given. */
  readonly signer: Signer | undefined;
}

export interface AddName {
  readonly key: GivenKey;
  readonly signature: "full" | "delay" | "public";
  /** Assemblies with these tokens move to the key too. */
  readonly replacedTokens: readonly string[];
}

/** A public key also finds its pair among the others, as when it is the SHA-256 form of one. */
export function givenKeys(keys: readonly (Signer | PublicKey)[]): GivenKey[] {
  const signers = keys.filter((key): key is Signer => !(key instanceof PublicKey));
  for (const signer of signers) requireSigner(signer);
  return keys.map((key) => {
    const publicKey = key instanceof PublicKey ? key : key.publicKey;
    const rsa = rsaOf(publicKey);
    return { publicKey, rsa, signer: signers.find((signer) => sameRsaKey(rsaOf(signer.publicKey), rsa)) };
  });
}

/** Undefined if it has no sound key. */
export function neededKey(assembly: Assembly): SigningKey | undefined {
  return unlessBadKey(() => signingKeyOf(assembly));
}

/** The key that the assembly was built for, if it was given. */
export function findKey(assembly: Assembly, keys: readonly GivenKey[]): GivenKey | undefined {
  const needed = neededKey(assembly);
  return needed && keys.find(({ rsa }) => sameRsaKey(rsa, needed.rsa));
}

/** Undefined if the assembly keeps its identity. */
export function newKeyFor(assembly: Assembly, { key, replacedTokens }: AddName): GivenKey | undefined {
  const token = identityToken(assembly);
  return token === null || (replacedTokens.includes(token) && token !== key.publicKey.token) ? key : undefined;
}

/** Undefined for a file that is not a readable assembly. */
export function memberOfSet(source: ByteSource, add: AddName): SetMember | undefined {
  const assembly = unlessMalformed(() => readAssembly(source));
  if (typeof assembly !== "object") return undefined;
  const key = newKeyFor(assembly, add)?.publicKey ?? unlessBadKey(() => identityKey(assembly));
  const { name, version } = assembly.definition;
  return { name, version, oldToken: identityToken(assembly), key };
}

export async function newIdentity(assembly: Assembly, add: AddName, key: GivenKey, dryRun: boolean): Promise<Identity> {
  const slotSize = key.rsa.modulus.length;
  if (!newKeyFor(assembly, add)) return signatureSlot(assembly) ? {} : { slotSize };
  // The old blob stays in the heap, so a private key that has leaked there must not pass unremarked.
  if (identityToken(assembly) !== null) identityKey(assembly);
  const { publicKey: newKey, signer } = key;
  if (assemblyAttributeRows(assembly.metadata, SIGNATURE_KEY_ATTRIBUTE).length === 0) return { newKey, slotSize };

  // Its row cannot go, so the attribute comes to say that the new key signs for itself.
  if (!signer) {
    const reason = "It has an enhanced strong name, whose counter-signature needs the private key.";
    throw new StrongNameError("key-needed", reason, "Give the key pair.");
  }
  const placeholder = { signatureKey: newKey, counterSignature: new Uint8Array(slotSize) };
  return { newKey, slotSize, enhancedName: dryRun ? placeholder : await counterSign(newKey, signer, newKey) };
}

function unlessBadKey<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, "bad-assembly-key", "leaked-private-key", "bad-counter-signature", "bad-key")) return undefined;
    throw error;
  }
}
