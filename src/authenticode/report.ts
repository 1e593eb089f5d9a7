import type { HashName } from "../crypto/hash.js";

export interface AuthenticodeSignature {
  /** Such as "CN=Contoso, O=Contoso Ltd, C=GB". It is only a claim, unless the signature is trusted. */
  readonly signer: string;
  readonly issuer: string;
  /** The SHA-1 of the signer's certificate, as Windows shows it. */
  readonly thumbprint: string;
  readonly thumbprintSha256: string;
  /** Null for one that sn does not check. */
  readonly hash: HashName | null;
  readonly nested: boolean;
  /** The file is as it was signed, whoever signed it. */
  readonly intact: boolean;
  /** Null if no roots were asked. */
  readonly trusted: boolean | null;
  readonly timestamp: {
    readonly kind: "rfc3161" | "counter-signature";
    /** In ISO 8601. */
    readonly time: string;
    readonly signer: string;
    readonly intact: boolean;
  } | null;
}
