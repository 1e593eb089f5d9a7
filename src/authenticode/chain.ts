// Finds a path from a certificate to a trusted root (RFC 5280, 6.1). Revocation is not checked.
import { equalBytes } from "../base/bytes.js";
import type { Certificate } from "./certificate.js";

export const PURPOSES = { "code signing": "1.3.6.1.5.5.7.3.3", timestamping: "1.3.6.1.5.5.7.3.8" } as const;
export type Purpose = keyof typeof PURPOSES;

const ANY_PURPOSE = "2.5.29.37.0";
/** Certificates can be arranged so that the paths through them are countless. */
const MAX_SIGNATURE_CHECKS = 100;

export interface ChainQuestion {
  readonly roots: readonly Certificate[];
  readonly intermediates: readonly Certificate[];
  readonly purpose: Purpose;
  readonly time: Date;
}

/** Why the certificate is not trusted, as a clause. Undefined if it is. */
export function chainFault(leaf: Certificate, question: ChainQuestion): string | undefined {
  const { roots, intermediates } = question;
  let checksLeft = MAX_SIGNATURE_CHECKS;
  const faultAbove = (path: readonly Certificate[], last: Certificate): string | undefined => {
    if (roots.some((root) => equalBytes(root.der, last.der))) return undefined;
    const faults: string[] = [];
    for (const issuer of [...roots, ...intermediates]) {
      if (!last.namesAsIssuer(issuer) || path.some(({ der }) => equalBytes(der, issuer.der))) continue;
      if (!last.canBeCheckedWith(issuer)) {
        faults.push(`${named(last)} is signed with a hash, a curve or a padding that sn does not check`);
        continue;
      }
      if (checksLeft-- <= 0 || !last.isSignedBy(issuer)) continue;
      const fault = issuerFault(issuer, path, question) ?? faultAbove([...path, issuer], issuer);
      if (fault === undefined) return undefined;
      faults.push(fault);
    }
    return faults[0] ?? `no trusted root vouches for "${last.issuer}"`;
  };
  return leafFault(leaf, question.purpose, question.time) ?? faultAbove([leaf], leaf);
}

/** A certificate that lists no purposes may sign code, as on Windows. A timestamp needs its purpose (RFC 3161, 2.3). */
export function leafFault(leaf: Certificate, purpose: Purpose, time: Date): string | undefined {
  const { purposes, keyUsage } = leaf;
  const hasPurpose = purposes ? purposes.includes(PURPOSES[purpose]) : purpose === "code signing";
  if (!hasPurpose) return `${named(leaf)} is not for ${purpose}`;
  const maySign = keyUsage?.some((usage) => usage === "digitalSignature" || usage === "nonRepudiation") ?? true;
  return maySign ? commonFault(leaf, time) : `the key usage of ${named(leaf)} does not allow signatures`;
}

/** The certificate and all that claim to be above it. */
export function withIssuers(leaf: Certificate, others: readonly Certificate[]): Certificate[] {
  const chain = [leaf];
  for (const certificate of chain) {
    for (const other of others) {
      if (certificate.namesAsIssuer(other) && !chain.some(({ der }) => equalBytes(der, other.der))) chain.push(other);
    }
  }
  return chain;
}

function issuerFault(
  issuer: Certificate,
  below: readonly Certificate[],
  { roots, purpose, time }: ChainQuestion,
): string | undefined {
  const { basicConstraints, keyUsage, purposes } = issuer;
  // The oldest roots come from before there were extensions.
  const isAuthority = basicConstraints?.cA ?? (issuer.isVersion1 && roots.includes(issuer));
  if (!isAuthority) return `${named(issuer)} is not a certificate authority`;
  if (keyUsage && !keyUsage.includes("keyCertSign")) return `the key usage of ${named(issuer)} does not allow issuing`;
  const authoritiesBelow = below.slice(1).filter((certificate) => !certificate.namesAsIssuer(certificate)).length;
  if (authoritiesBelow > Number(basicConstraints?.pathLenConstraint ?? authoritiesBelow)) {
    return `${named(issuer)} allows no path this long below it`;
  }
  if (purposes && !purposes.includes(PURPOSES[purpose]) && !purposes.includes(ANY_PURPOSE)) {
    return `${named(issuer)} may not issue certificates for ${purpose}`;
  }
  return commonFault(issuer, time);
}

function commonFault(certificate: Certificate, time: Date): string | undefined {
  const { notBefore, notAfter, unknownCriticalExtension } = certificate;
  if (time < notBefore) return `${named(certificate)} is not valid before ${notBefore.toISOString()}`;
  if (time > notAfter) return `${named(certificate)} expired on ${notAfter.toISOString()}`;
  return (
    unknownCriticalExtension &&
    `${named(certificate)} has the critical extension ${unknownCriticalExtension}, which sn does not know`
  );
}

function named({ subject }: Certificate): string {
  return `the certificate "${subject}"`;
}
