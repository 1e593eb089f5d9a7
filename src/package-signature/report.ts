import type { CertificateSignature } from "../authenticode/report.js";
import type { Finding } from "../strong-name/findings.js";

export interface PackageVerification {
  readonly path: string;
  /** True if there are no problems. */
  readonly ok: boolean;
  /** Who made the package. Null if no author has signed it. */
  readonly author: CertificateSignature | null;
  /** Who served it, which says nothing of who made it. */
  readonly repository:
    | (CertificateSignature & { readonly serviceIndex: string; readonly owners: readonly string[] })
    | null;
  readonly problems: readonly Finding[];
  readonly notes: readonly Finding[];
}
