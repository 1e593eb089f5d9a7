import type { HashName } from "../crypto/hash.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { type PublicKey, rsaOf } from "../keys/public-key.js";
import { requirePublicKey } from "../keys/signer.js";
import { ECMA_TOKEN, microsoftKey } from "../keys/well-known.js";
import { type Assembly, identityKey } from "./assembly.js";
import { readEnhancedName, requireCounterSignature } from "./enhanced-name.js";

/** Keys to use in place of those with the given tokens. */
export type KeyMap = Readonly<Record<string, PublicKey>>;

/** @internal */
export interface SigningKey {
  readonly rsa: RsaPublicKey;
  readonly hash: HashName;
  readonly token: string;
  /** The assembly's own key, the second key of an enhanced name, or what the ECMA placeholder stands for. */
  readonly role: "identity" | "signature" | "ecma";
}

/** @internal The key whose signature the file must bear. A stand-in gives its numbers, never its hash. */
export function signingKeyOf(assembly: Assembly, keyMap: KeyMap = {}): SigningKey {
  const identity = identityKey(assembly);
  const mapped = Object.entries(keyMap).find(([token]) => token.toLowerCase() === identity.token)?.[1];
  const holder = mapped ? requirePublicKey("keyMap", mapped) : identity.rsa ? identity : microsoftKey();

  const enhanced = readEnhancedName(assembly.metadata);
  if (!enhanced) {
    return { rsa: rsaOf(holder), hash: identity.hash, token: holder.token, role: identity.rsa ? "identity" : "ecma" };
  }
  requireCounterSignature(enhanced, rsaOf(holder), identity.hash);
  const { signatureKey } = enhanced;
  return { rsa: rsaOf(signatureKey), hash: signatureKey.hash, token: signatureKey.token, role: "signature" };
}

/** @internal Under an enhanced name the pair that signs is the signature key, and stands for nothing. */
export function ecmaKeyMap(assembly: Assembly, signersKey: PublicKey): KeyMap {
  return readEnhancedName(assembly.metadata) ? {} : { [ECMA_TOKEN]: signersKey };
}
