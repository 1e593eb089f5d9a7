// What callers give to, and get from, the checks of certificate signatures. Plain data, which loads no ASN.1.
import type { HashName } from "../crypto/hash.js";

/** Whom to trust. Certificates and lists are in DER. */
export interface TrustOptions {
  readonly roots: readonly Uint8Array[];
  /** Roots for time alone. Once they are given, `roots` vouch for code alone. */
  readonly timestampRoots?: readonly Uint8Array[];
  readonly revocationLists?: readonly Uint8Array[];
  /** Fails a certificate that no list covers. Otherwise that is a note. */
  readonly requireRevocationLists?: boolean;
  /** Subjects, common names or thumbprints, of which a trusted signer must have one. */
  readonly publishers?: readonly string[];
}

export interface CertificateSignature {
  /** Such as "CN=Contoso, O=Contoso Ltd, C=GB". It is only a claim, unless the signature is trusted. */
  readonly signer: string;
  readonly issuer: string;
  /** The SHA-1 of the signer's certificate, as Windows shows it. */
  readonly thumbprint: string;
  readonly thumbprintSha256: string;
  /** Null for one that sn does not check. */
  readonly hash: HashName | null;
  /** The file is as it was signed, whoever signed it. */
  readonly intact: boolean;
  /** If not, sn lacks one of its algorithms, and cannot tell whether it is intact. */
  readonly supported: boolean;
  /** Null if no roots were asked. */
  readonly trusted: boolean | null;
  readonly timestamp: {
    readonly kind: "rfc3161" | "counter-signature";
    /** In ISO 8601. */
    readonly time: string;
    readonly signer: string;
    readonly intact: boolean;
    readonly supported: boolean;
    readonly trusted: boolean | null;
  } | null;
}

export interface AuthenticodeSignature extends CertificateSignature {
  readonly nested: boolean;
}
