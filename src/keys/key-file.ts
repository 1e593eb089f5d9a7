import { StrongNameError } from "../base/errors.js";
import type { KeyPair } from "./key-pair.js";
import type { PublicKey } from "./public-key.js";

/** A private key that is not RSA. Authenticode can use one on an elliptic curve; strong names cannot. */
export interface OtherKey {
  readonly algorithm: string;
  /** The curve's OID and the secret number, big-endian. */
  readonly ec?: { readonly curve: string; readonly secret: Uint8Array };
}

/** All that a key file holds. */
export interface KeyFile {
  /** Such as "PKCS#8 in PEM". */
  readonly form: string;
  readonly privateKeys: readonly (KeyPair | OtherKey)[];
  /** Read only on demand, since a certificate that comes with a key may be of any kind. */
  readonly publicKey?: () => PublicKey;
  /** A bare public key on an elliptic curve, as its certificate would hold it. */
  readonly ecPoint?: Uint8Array;
  /** In DER. */
  readonly certificates: readonly Uint8Array[];
}

/** A fault in a PFX file, for which sn.exe has a line of its own. */
export class PfxError extends StrongNameError {}

export function holdingPrivateKey(form: string, key: KeyPair | OtherKey): KeyFile {
  return { form, privateKeys: [key], certificates: [] };
}

export function holdingPublicKey(form: string, key: PublicKey): KeyFile {
  return { form, privateKeys: [], publicKey: () => key, certificates: [] };
}

export function merged(form: string, parts: readonly KeyFile[]): KeyFile {
  return {
    form,
    privateKeys: parts.flatMap(({ privateKeys }) => privateKeys),
    publicKey: parts.find(({ publicKey }) => publicKey)?.publicKey,
    ecPoint: parts.find(({ ecPoint }) => ecPoint)?.ecPoint,
    certificates: parts.flatMap(({ certificates }) => certificates),
  };
}

export function certificatesOf({ certificates }: KeyFile): readonly Uint8Array[] {
  if (certificates.length > 0) return certificates;
  throw new StrongNameError("not-a-key", "It holds no certificate.", "Give one in PEM, DER or a PFX.");
}

export function notRsa(algorithm: string): StrongNameError {
  return new StrongNameError(
    "bad-key",
    `It is not an RSA key: its algorithm is ${algorithm}.`,
    "Strong names need RSA. Make such a key with sn key new.",
  );
}

export function notAKey(reason = "It is not a key in any form that sn reads."): StrongNameError {
  const fix = "Give an .snk, PFX, PEM, DER or RSAKeyValue file or an assembly, or the base64 or hex of one.";
  return new StrongNameError("not-a-key", reason, fix);
}
