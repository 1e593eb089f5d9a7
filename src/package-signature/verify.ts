// Says whether a package is as a trusted author or repository signed it, by NuGet's rules.
import { signatureEntry } from "../archives/archive.js";
import type { Codec } from "../archives/codec.js";
import type { Zip } from "../archives/zip.js";
import type { Timestamp } from "../authenticode/timestamp.js";
import {
  generalNotes,
  type Judgement,
  judge,
  LIFETIME_SIGNING,
  type Signatory,
  strayNotes,
  type Trust,
} from "../authenticode/trust.js";
import {
  described,
  integrityProblem,
  isTrusted,
  type Kind,
  publisherNote,
  publisherProblem,
  trustProblem,
} from "../authenticode/verdicts.js";
import { hasCode } from "../base/errors.js";
import { named } from "../certificates/certificate.js";
import type { Fault } from "../certificates/chain.js";
import { distinctFindings, errorFinding, type Finding } from "../strong-name/findings.js";
import { readSignatureEntry, unsignedBytes } from "./entry.js";
import { certificateFault, PACKAGE_HASHES } from "./format.js";
import { type PackageSignature, readPackageSignature } from "./read.js";
import type { PackageVerification } from "./report.js";

const AUTHOR: Kind = { prefix: "package", name: "author signature" };
const REPOSITORY: Kind = { prefix: "package", name: "repository signature" };
const MISSING: Finding = {
  code: "package-missing",
  message: "It has no package signature. Add one with sn authenticode sign --package-signature.",
};

export interface PackageCheck {
  readonly report: Omit<PackageVerification, "path">;
  readonly signature?: PackageSignature;
}

/** Without `trust`, a signature need only be intact, and a package need have none. */
export async function checkPackage(zip: Zip, codec: Codec, trust?: Trust): Promise<PackageCheck> {
  const bare = (problems: Finding[]): PackageCheck => ({
    report: { ok: problems.length === 0, author: null, repository: null, problems, notes: [] },
  });
  const entry = signatureEntry(zip);
  if (!entry) return bare(trust ? [MISSING] : []);
  try {
    const signature = readPackageSignature(await readSignatureEntry(zip, entry, codec), unsignedBytes(zip));
    return { signature, report: reportOn(signature, trust) };
  } catch (error) {
    if (!hasCode(error, "authenticode-malformed", "authenticode-smuggled", "bad-archive")) throw error;
    return bare([
      {
        ...errorFinding(error),
        code: error.code === "authenticode-smuggled" ? "package-smuggled" : "package-malformed",
      },
    ]);
  }
}

/** Why NuGet would not take this signer, whatever the roots. */
export function signerFault({
  certificate,
  timestamps: [stamp],
}: Pick<Signatory, "certificate" | "timestamps">): string | undefined {
  if (certificate.purposes?.includes(LIFETIME_SIGNING)) return `${named(certificate)} is for lifetime signing`;
  return certificateFault(certificate) ?? (stamp && stampFault(stamp, certificate));
}

function stampFault(stamp: Timestamp, { notBefore, notAfter }: Signatory["certificate"]): string | undefined {
  if (!stamp.hashes.every((hash) => PACKAGE_HASHES.includes(hash))) return "its timestamp is not made with SHA-2";
  if (stamp.isBer) return "its timestamp is not in DER";
  if (!stamp.namesItsCertificate) return "its timestamp does not name its own certificate";
  const [earliest, latest] = [+stamp.time - stamp.accuracyMilliseconds, +stamp.time + stamp.accuracyMilliseconds];
  if (earliest < +notBefore || latest > +notAfter)
    return "its timestamp is from when its certificate had expired, or was not valid yet";
  return certificateFault(stamp.certificate);
}

function reportOn({ author, repository }: PackageSignature, trust: Trust | undefined): PackageCheck["report"] {
  const ofRepository = trust && repository && judgeAsNuGet(repository, trust);
  // A trusted repository's timestamp also shows that the author's signature was there by then.
  const vouchedTime = ofRepository?.fault ? undefined : ofRepository?.stamp;
  const ofAuthor = trust && author && judgeAsNuGet(author, trust, vouchedTime);
  const isAuthorTrusted = author !== undefined && isTrusted(author, ofAuthor);

  const distrust = (): Finding | undefined => {
    if (!trust) return undefined;
    if (ofRepository?.fault) return trustProblem(REPOSITORY, ofRepository.fault);
    const isExcused =
      repository && author && ofAuthor?.fault?.kind === "no-root" && lacksOnlyTrust(author, trust, vouchedTime);
    if (ofAuthor?.fault && !isExcused) return trustProblem(AUTHOR, ofAuthor.fault);
    if (isAuthorTrusted || trust.publishers.length === 0) return publisherProblem(author ? [author] : [], trust);
    const message =
      "No trusted author has signed it, and a repository's signature does not say who published it. Check where it came from.";
    return { code: "unexpected-publisher", message };
  };
  const problem =
    (author && integrityProblem(AUTHOR, author)) ??
    (repository && integrityProblem(REPOSITORY, repository)) ??
    distrust();

  const notes: Finding[] = isAuthorTrusted ? [publisherNote(author)] : [];
  if (repository && isTrusted(repository, ofRepository)) {
    const owners = repository.owners.length > 0 ? `, for the owners ${repository.owners.join(", ")}` : "";
    notes.push({
      code: "repository",
      message: `Served by the repository "${repository.certificate.subject}" at ${repository.serviceIndex}${owners}.`,
    });
    const why = ofAuthor?.fault
      ? `Its author signature is not trusted, because ${ofAuthor.fault.why}`
      : "It has no author signature";
    if (!isAuthorTrusted)
      notes.push({ code: "author-unknown", message: `${why}. So nothing vouches for who made it.` });
  }
  const signatories = [author, repository].filter((signatory) => signatory !== undefined);
  notes.push(
    ...(ofAuthor?.notes ?? []),
    ...(ofRepository?.notes ?? []),
    ...strayNotes(signatories, trust),
    ...(trust ? generalNotes(trust) : []),
  );
  return {
    ok: !problem,
    author: author ? described(author, ofAuthor) : null,
    repository: repository
      ? { ...described(repository, ofRepository), serviceIndex: repository.serviceIndex, owners: repository.owners }
      : null,
    problems: problem ? [problem] : [],
    notes: distinctFindings(notes),
  };
}

/** A repository may stand in for an author whose whole chain is there and sound, but ends in a root that is not trusted. */
function lacksOnlyTrust(author: Signatory, trust: Trust, otherwise: Timestamp | undefined): boolean {
  // Nothing signs the set of certificates, so anyone can put in an issuer under which a list would not count.
  const isListed = author.certificates.some((one) =>
    trust.revocationLists.some((list) => list.issuerName.equals(one.issuerName) && list.revocationOf(one)),
  );
  const ownRoots = author.certificates.filter(({ isSelfIssued }) => isSelfIssued);
  return !isListed && !judgeAsNuGet(author, { ...trust, roots: [...trust.roots, ...ownRoots] }, otherwise).fault;
}

/** Unlike Windows, NuGet fails a signature whose timestamp it does not trust. */
function judgeAsNuGet(signatory: Signatory, trust: Trust, otherwise?: Timestamp): Judgement {
  const judgement = judge(signatory, trust, otherwise);
  const { fault, stampFault: ofStamp } = judgement;
  const why = signerFault(signatory);
  const worst: Fault | undefined =
    why !== undefined
      ? { kind: "invalid", why: `${why}, which NuGet does not allow` }
      : (fault ?? (ofStamp && { kind: ofStamp.kind, why: `its timestamp does not count, because ${ofStamp.why}` }));
  return worst ? { ...judgement, fault: worst, notes: [] } : judgement;
}
