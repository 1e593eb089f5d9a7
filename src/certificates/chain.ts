// Finds a path from a certificate to a trusted root, and validates it (RFC 5280, 6.1).
import { type Certificate, named } from "./certificate.js";
import { forbiddenName } from "./name-constraints.js";
import { meetsPolicyConstraints } from "./policies.js";
import { precedes, revocationText, type Standing, standingOf } from "./revocation.js";
import type { RevocationList } from "./revocation-list.js";

const PURPOSES = { "code signing": "1.3.6.1.5.5.7.3.3", timestamping: "1.3.6.1.5.5.7.3.8" } as const;
export type Purpose = keyof typeof PURPOSES;

const ANY_PURPOSE = "2.5.29.37.0";
/** Certificates can be arranged so that the paths through them are countless. */
const MAX_SIGNATURE_CHECKS = 100;
const MAX_PATH_LENGTH = 16;

export interface ChainQuestion {
  readonly roots: readonly Certificate[];
  readonly intermediates: readonly Certificate[];
  readonly purpose: Purpose;
  /** That of a trusted timestamp. Without one, the chain must hold now. */
  readonly stampedAt?: Date;
  readonly now: Date;
  readonly revocationLists?: readonly RevocationList[];
  /** A certificate that no list covers is a fault. */
  readonly requireRevocationLists?: boolean;
}

export interface Fault {
  readonly kind: "revoked" | "expired" | "invalid" | "unsupported" | "no-root";
  /** As a clause. */
  readonly why: string;
}

/** Of several paths that fail, the one whose fault comes first here says the most. */
const WEIGHTS: readonly Fault["kind"][] = ["revoked", "expired", "invalid", "unsupported", "no-root"];

/** A certificate below the root, and what the lists say of it. */
export interface Link extends Standing {
  readonly certificate: Certificate;
}

export type Chain = { readonly fault: Fault } | { readonly fault?: undefined; readonly links: readonly Link[] };

export function findChain(leaf: Certificate, question: ChainQuestion): Chain {
  const { roots, intermediates, purpose, stampedAt, now } = question;
  const time = stampedAt ?? now;
  let checksLeft = MAX_SIGNATURE_CHECKS;
  const extend = (path: readonly Certificate[], last: Certificate): Chain => {
    if (roots.some((root) => root.is(last))) return validate(path, question);
    const faults: Fault[] = [];
    for (const issuer of path.length < MAX_PATH_LENGTH ? [...roots, ...intermediates] : []) {
      if (!last.namesAsIssuer(issuer) || path.some((earlier) => earlier.is(issuer))) continue;
      if (!last.signed.canBeCheckedWith(issuer.key)) {
        const why = `${named(last)} is signed with a hash, a curve or a padding that sn does not check`;
        faults.push({ kind: "unsupported", why });
      } else if (checksLeft-- > 0 && last.signed.isSignedBy(issuer.key)) {
        const fault =
          issuerFault(
            issuer,
            path,
            roots.some((root) => root.is(issuer)),
            purpose,
          ) ?? timeFault(issuer, time);
        const chain = fault ? { fault } : extend([...path, issuer], issuer);
        if (!chain.fault) return chain;
        faults.push(chain.fault);
      }
    }
    const [worst] = faults.sort((a, b) => WEIGHTS.indexOf(a.kind) - WEIGHTS.indexOf(b.kind));
    return { fault: worst ?? { kind: "no-root", why: `no trusted root vouches for "${last.issuer}"` } };
  };
  const fault = leafFault(leaf, purpose, time);
  return fault ? { fault } : extend([leaf], leaf);
}

/**
 * A certificate that lists no purposes may sign code, as on Windows. One for timestamps must list that purpose alone
 * (RFC 3161, 2.3), or a publisher could date its own signatures. Many of Microsoft's do not mark the list critical.
 */
export function leafFault(leaf: Certificate, purpose: Purpose, time: Date): Fault | undefined {
  const { purposes, keyUsage } = leaf;
  const hasPurpose = purposes ? purposes.includes(PURPOSES[purpose]) : purpose === "code signing";
  if (!hasPurpose) return invalid(`${named(leaf)} is not for ${purpose}`);
  if (purpose === "timestamping" && purposes?.some((id) => id !== PURPOSES.timestamping))
    return invalid(`${named(leaf)} is not for timestamping alone`);
  const maySign = keyUsage?.some((usage) => usage === "digitalSignature" || usage === "nonRepudiation") ?? true;
  if (!maySign) return invalid(`the key usage of ${named(leaf)} does not allow signatures`);
  return timeFault(leaf, time) ?? extensionFault(leaf);
}

/** The certificate and all that claim to be above it. */
export function withIssuers(leaf: Certificate, others: readonly Certificate[]): Certificate[] {
  const chain = [leaf];
  for (const certificate of chain) {
    for (const other of others) {
      if (certificate.namesAsIssuer(other) && !chain.some((known) => known.is(other))) chain.push(other);
    }
  }
  return chain;
}

/** A root is trusted because it was given, and needs no extension. The limits that it does state are kept. */
function issuerFault(
  issuer: Certificate,
  below: readonly Certificate[],
  isRoot: boolean,
  purpose: Purpose,
): Fault | undefined {
  const { basicConstraints, keyUsage, purposes, constraints } = issuer;
  if (!(basicConstraints?.cA ?? isRoot)) return invalid(`${named(issuer)} is not a certificate authority`);
  if (keyUsage && !keyUsage.includes("keyCertSign"))
    return invalid(`the key usage of ${named(issuer)} does not allow issuing`);
  // A self-issued certificate between the two is only a change of key.
  const counted = below.filter(({ isSelfIssued }, index) => index === 0 || !isSelfIssued);
  if (counted.length - 1 > Number(basicConstraints?.pathLenConstraint ?? counted.length))
    return invalid(`${named(issuer)} allows no path this long below it`);
  if (purposes && !purposes.includes(PURPOSES[purpose]) && !purposes.includes(ANY_PURPOSE))
    return invalid(`${named(issuer)} may not issue certificates for ${purpose}`);
  const name = constraints && counted.map((certificate) => forbiddenName(certificate, constraints)).find(Boolean);
  if (name) return invalid(`the name constraints of ${named(issuer)} do not permit ${name}`);
  return isRoot && constraints ? undefined : extensionFault(issuer);
}

/** What can be judged only of a whole path, which ends with its root. */
function validate(path: readonly Certificate[], question: ChainQuestion): Chain {
  const { purpose, stampedAt, now, revocationLists = [], requireRevocationLists } = question;
  const belowRoot = path.slice(0, -1);
  const steps = belowRoot.flatMap(({ constraints, isSelfIssued }) =>
    constraints ? { ...constraints, isSelfIssued } : [],
  );
  if (!meetsPolicyConstraints(steps.reverse()))
    return { fault: invalid("its chain does not keep to the policy constraints of its issuers") };

  const links = belowRoot.map((certificate, index) => ({
    certificate,
    ...standingOf(certificate, path.slice(index + 1), revocationLists, now),
  }));
  for (const { certificate, revocations } of [...links, ...standingOfRoot(path.at(-1) as Certificate, question)]) {
    const inForce = revocations.find((entry) => !stampedAt || !precedes(stampedAt, entry, purpose === "timestamping"));
    if (inForce) return { fault: { kind: "revoked", why: `${named(certificate)} ${revocationText(inForce)}` } };
  }
  const uncovered = requireRevocationLists ? links.find(({ gap }) => gap) : undefined;
  return uncovered
    ? { fault: invalid(`no list covers ${named(uncovered.certificate)}: ${uncovered.gap}. Lists are given with --crl`) }
    : { links };
}

/** People give a whole chain as their roots, and then one root's list may revoke another. */
function standingOfRoot(certificate: Certificate, { roots, revocationLists = [], now }: ChainQuestion): Link[] {
  if (revocationLists.length === 0 || certificate.isSelfIssued) return [];
  const issuers = roots.filter((root) => certificate.namesAsIssuer(root) && certificate.signed.isSignedBy(root.key));
  return [{ certificate, ...standingOf(certificate, issuers, revocationLists, now) }];
}

function timeFault(certificate: Certificate, time: Date): Fault | undefined {
  const { notBefore, notAfter } = certificate;
  if (time < notBefore) return invalid(`${named(certificate)} is not valid before ${notBefore.toISOString()}`);
  return time > notAfter
    ? { kind: "expired", why: `${named(certificate)} expired on ${notAfter.toISOString()}` }
    : undefined;
}

function extensionFault(certificate: Certificate): Fault | undefined {
  const { constraints, unknownCriticalExtension: unknown } = certificate;
  if (!constraints) return invalid(`the names, constraints or policies of ${named(certificate)} cannot be read`);
  return unknown
    ? invalid(`${named(certificate)} has the critical extension ${unknown}, which sn does not know`)
    : undefined;
}

function invalid(why: string): Fault {
  return { kind: "invalid", why };
}
