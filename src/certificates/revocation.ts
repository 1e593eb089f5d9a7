// What the lists that the user gave say of one certificate (RFC 5280, 6.3). Nothing is ever fetched.
import { CRLReasons } from "@peculiar/asn1-x509";
import type { Certificate } from "./certificate.js";
import { ALL_REASONS, type DistributionPoint, sameGeneralName } from "./extensions.js";
import type { Revocation, RevocationList } from "./revocation-list.js";

const COMPROMISES: readonly (CRLReasons | undefined)[] = [
  CRLReasons.keyCompromise,
  CRLReasons.cACompromise,
  CRLReasons.aACompromise,
];

export interface Standing {
  readonly revocations: readonly Revocation[];
  /** Why the lists do not cover it, as a clause. Undefined if they do. */
  readonly gap: string | undefined;
}

/** `above` is the rest of its chain. An issuer that has changed its key stands there twice, and may sign with either. */
export function standingOf(
  certificate: Certificate,
  above: readonly Certificate[],
  lists: readonly RevocationList[],
  now: Date,
): Standing {
  const issuers = above.filter((issuer) => certificate.namesAsIssuer(issuer));
  const candidates = lists.filter(({ issuerName }) => issuerName.equals(certificate.issuerName));
  const faults = candidates.map((list) => listFault(list, certificate, issuers, now));
  const counting = candidates.filter((_, index) => !faults[index]);

  const entries = counting.flatMap((list) => {
    const entry = list.revocationOf(certificate);
    return entry ? { list, entry } : [];
  });
  const releases = entries.filter(({ entry }) => entry.reason === CRLReasons.removeFromCRL);
  const isLifted = ({ list, entry }: (typeof entries)[number]): boolean =>
    entry.reason === CRLReasons.removeFromCRL ||
    (entry.reason === CRLReasons.certificateHold && releases.some((release) => addsTo(release.list, list)));
  const revocations = entries.filter((entry) => !isLifted(entry)).map(({ entry }) => entry);

  // An issuer may drop a certificate from its lists once that has expired.
  const full = counting.filter(({ baseNumber }) => baseNumber === undefined);
  const timely = full.filter(({ thisUpdate }) => thisUpdate <= certificate.notAfter);
  if (timely.reduce((all, list) => all | reasonsFor(list, certificate), 0) === ALL_REASONS)
    return { revocations, gap: undefined };
  const partial =
    timely.length < full.length
      ? "it is from after the certificate expired"
      : "it is only a delta, or only for some reasons";
  const why = counting.length > 0 ? partial : faults[0];
  return {
    revocations,
    gap: why ? `its issuer's list does not count, because ${why}` : "no list of its issuer was given",
  };
}

/**
 * Whether a signature that was timestamped at this time still stands. After a theft, only the issuer's invalidity date
 * says since when. The thief of a timestamp authority's key can choose any time (RFC 3161, 4).
 */
export function precedes(time: Date, { date, reason, invalidityDate }: Revocation, isForTime: boolean): boolean {
  const isTheft = COMPROMISES.includes(reason);
  if (isForTime ? isTheft || reason === undefined : isTheft && !invalidityDate) return false;
  return time < date && time < (invalidityDate ?? date);
}

export function revocationText({ date, reason }: Revocation): string {
  const why = reason === undefined ? "" : ` (${CRLReasons[reason] ?? `reason ${reason}`})`;
  return `was revoked on ${date.toISOString()}${why}`;
}

function listFault(
  list: RevocationList,
  certificate: Certificate,
  issuers: readonly Certificate[],
  now: Date,
): string | undefined {
  const { signed, thisUpdate, nextUpdate } = list;
  if (!signed.hash) return "it is signed with a hash or a padding that sn does not check";
  const signers = issuers.filter(({ key }) => signed.isSignedBy(key));
  if (signers.length === 0) return "that issuer has not signed it";
  if (signers.every(({ keyUsage }) => keyUsage && !keyUsage.includes("crlSign")))
    return "the issuer's key usage does not allow lists";
  if (now < thisUpdate) return `it is not valid before ${thisUpdate.toISOString()}`;
  if (nextUpdate && now > nextUpdate) return `it has been out of date since ${nextUpdate.toISOString()}`;
  return list.unsupported ?? (reasonsFor(list, certificate) === 0 ? "it is for other certificates" : undefined);
}

/** The reasons for which the list would name the certificate. None if that is out of its scope. */
function reasonsFor({ scope }: RevocationList, certificate: Certificate): number {
  if (!(certificate.basicConstraints?.cA ? scope.hasAuthorities : scope.hasUsers)) return 0;
  const issuerItself: DistributionPoint = {
    names: [{ kind: "directory", value: certificate.issuerName }],
    reasons: ALL_REASONS,
  };
  return [...certificate.distributionPoints, issuerItself]
    .filter(
      ({ names = [] }) => scope.names?.some((wanted) => names.some((name) => sameGeneralName(name, wanted))) ?? true,
    )
    .reduce((all, { reasons }) => all | (reasons & scope.reasons), 0);
}

function addsTo({ baseNumber, number = 0n }: RevocationList, base: RevocationList): boolean {
  return baseNumber !== undefined && base.number !== undefined && baseNumber <= base.number && base.number < number;
}
