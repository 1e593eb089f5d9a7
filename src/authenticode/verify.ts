// Says whether a file is as a trusted publisher signed it.
import type { ByteSource } from "../base/byte-source.js";
import { equalBytes } from "../base/bytes.js";
import { hasCode } from "../base/errors.js";
import { DerError } from "../crypto/der.js";
import { PeImage } from "../pe/image.js";
import { errorFinding, type Finding } from "../strong-name/findings.js";
import { Certificate } from "./certificate.js";
import { chainFault, withIssuers } from "./chain.js";
import { isPublisher } from "./publisher-name.js";
import type { AuthenticodeSignature } from "./report.js";
import { readSignatures, type Signature } from "./signatures.js";

/** A certificate with this purpose asks that its signatures expire with it, timestamp or not. */
const LIFETIME_SIGNING = "1.3.6.1.4.1.311.10.3.13";

const INTEGRITY_FAULTS = {
  "file-altered": [
    "authenticode-altered",
    "It was changed after it was signed with Authenticode, or the signature is another file's. Get a clean copy.",
  ],
  "signature-altered": [
    "authenticode-altered",
    "Its Authenticode signature was itself changed, and does not verify. Get a clean copy.",
  ],
  unknown: [
    "authenticode-unsupported",
    "Its Authenticode signature uses a hash or a key that sn does not check, such as MD5. Ask for a newer one.",
  ],
} as const;

const MISSING: Finding = {
  code: "authenticode-missing",
  message: "It has no Authenticode signature. Add one with sn authenticode sign.",
};
const NO_REVOCATION: Finding = { code: "revocation-not-checked", message: "Revocation is not checked." };

export interface Trust {
  readonly roots: readonly Certificate[];
  /** Subjects, common names or thumbprints. If there are none, any publisher will do. */
  readonly publishers: readonly string[];
  readonly now: Date;
}

export interface AuthenticodeResult {
  readonly signatures: readonly AuthenticodeSignature[];
  readonly problems: readonly Finding[];
  readonly notes: readonly Finding[];
}

/** A store may hold a certificate that cannot be read, which must not spoil the others. */
export function readRoots(certificates: readonly Uint8Array[]): Certificate[] {
  return certificates.flatMap((der) => {
    try {
      return Certificate.read(der);
    } catch (error) {
      if (error instanceof DerError) return [];
      throw error;
    }
  });
}

/** Every signature must be intact, and one must be trusted. Without `trust`, only the former is asked. */
export function checkAuthenticode(source: ByteSource, trust?: Trust): AuthenticodeResult {
  let signatures: Signature[];
  try {
    signatures = readSignatures(new PeImage(source));
  } catch (error) {
    if (!hasCode(error, "authenticode-malformed", "authenticode-smuggled")) throw error;
    return { signatures: [], problems: [errorFinding(error)], notes: [] };
  }
  const damage = signatures.map(integrityProblem).find(Boolean);
  const faults = signatures.map((signature) => trust && trustFault(signature, trust));
  const trusted = trust ? signatures.filter(({ integrity }, index) => integrity === "intact" && !faults[index]) : [];
  const problem = damage ?? (trust && trustProblem(signatures, trusted, faults.find(Boolean), trust));
  const publishers = trusted.map(({ certificate }) => ({
    code: "publisher",
    message: `Published by "${certificate.subject}".`,
  }));
  return {
    signatures: signatures.map((signature) => describe(signature, trust ? trusted.includes(signature) : null)),
    problems: problem ? [problem] : [],
    notes: [...publishers, ...signatures.flatMap(strayCertificates), ...(trust ? [NO_REVOCATION] : [])],
  };
}

function integrityProblem({ integrity, timestamps }: Signature): Finding | undefined {
  if (integrity !== "intact") return { code: INTEGRITY_FAULTS[integrity][0], message: INTEGRITY_FAULTS[integrity][1] };
  if (timestamps.every(({ isIntact }) => isIntact)) return undefined;
  return {
    code: "authenticode-bad-timestamp",
    message: "Its timestamp does not verify, or is another signature's. Get a clean copy.",
  };
}

function trustProblem(
  all: readonly Signature[],
  trusted: readonly Signature[],
  fault: string | undefined,
  { publishers }: Trust,
): Finding | undefined {
  const [first] = trusted;
  if (all.length === 0) return MISSING;
  if (!first) {
    const message = `Its Authenticode signature is intact but not trusted: ${fault}. Roots that you trust are given with --ca.`;
    return { code: "authenticode-untrusted", message };
  }
  const isWanted = ({ certificate }: Signature): boolean =>
    publishers.some((publisher) => isPublisher(certificate, publisher));
  if (publishers.length === 0 || trusted.some(isWanted)) return undefined;
  const message = `Its publisher is "${first.certificate.subject}", which is not an expected one. Check where it came from.`;
  return { code: "unexpected-publisher", message };
}

/** A timestamp sets the time only if its own certificate is trusted at that time. */
function trustFault({ certificate, certificates, timestamps }: Signature, { roots, now }: Trust): string | undefined {
  const stampFaults = timestamps.map(({ certificate: authority, intermediates, time, isIntact }) =>
    isIntact ? chainFault(authority, { roots, intermediates, purpose: "timestamping", time }) : "it does not verify",
  );
  const stamp = certificate.purposes?.includes(LIFETIME_SIGNING)
    ? undefined
    : timestamps[stampFaults.indexOf(undefined)];
  const fault = chainFault(certificate, {
    roots,
    intermediates: certificates,
    purpose: "code signing",
    time: stamp?.time ?? now,
  });
  if (!fault?.includes(" expired on ") || stamp) return fault;
  return stampFaults[0]
    ? `${fault}, and its timestamp does not count, because ${stampFaults[0]}`
    : `${fault}, and no timestamp outlasts that`;
}

/** The list of certificates is not signed. Signing tools put harmless extras there, and others put data. */
function strayCertificates({ certificate, certificates, timestamps }: Signature): Finding[] {
  const inTokens = timestamps.filter(({ kind }) => kind === "rfc3161").flatMap(({ intermediates }) => intermediates);
  const all = [...certificates, ...inTokens];
  const used = [certificate, ...timestamps.map((stamp) => stamp.certificate)].flatMap((leaf) => withIssuers(leaf, all));
  return all
    .filter(({ der }) => !used.some((other) => equalBytes(other.der, der)))
    .map(({ subject }) => ({
      code: "stray-certificate",
      message: `Its signature carries the unrelated certificate "${subject}", which nothing vouches for.`,
    }));
}

function describe(
  { certificate, hash, isNested, integrity, timestamps: [stamp] }: Signature,
  trusted: boolean | null,
): AuthenticodeSignature {
  return {
    signer: certificate.subject,
    issuer: certificate.issuer,
    thumbprint: certificate.thumbprint("sha1"),
    thumbprintSha256: certificate.thumbprint("sha256"),
    hash: hash ?? null,
    nested: isNested,
    intact: integrity === "intact",
    trusted,
    timestamp: stamp
      ? { kind: stamp.kind, time: stamp.time.toISOString(), signer: stamp.certificate.subject, intact: stamp.isIntact }
      : null,
  };
}
