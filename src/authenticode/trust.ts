// Whether the roots that the user trusts vouch for a signer, and for the time of the signature.
import { equalBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { Certificate, named } from "../certificates/certificate.js";
import { type Chain, type Fault, findChain, type Link, withIssuers } from "../certificates/chain.js";
import { revocationText } from "../certificates/revocation.js";
import { RevocationList } from "../certificates/revocation-list.js";
import { unlessUnreadable } from "../crypto/der.js";
import type { Finding } from "../strong-name/findings.js";
import type { TrustOptions } from "./report.js";
import type { Timestamp } from "./timestamp.js";

/** A certificate with this purpose asks that its signatures expire with it, timestamp or not. */
export const LIFETIME_SIGNING = "1.3.6.1.4.1.311.10.3.13";

const NO_REVOCATION: Finding = { code: "revocation-not-checked", message: "Revocation is not checked." };

export interface Trust {
  readonly roots: readonly Certificate[];
  readonly timestampRoots: readonly Certificate[];
  readonly revocationLists: readonly RevocationList[];
  readonly requireRevocationLists: boolean;
  readonly publishers: readonly string[];
  readonly now: Date;
}

/** One signer of a file or a package, and all that came with it. */
export interface Signatory {
  readonly certificate: Certificate;
  readonly certificates: readonly Certificate[];
  readonly lists: readonly RevocationList[];
  readonly timestamps: readonly Timestamp[];
}

export interface Judgement {
  readonly fault: Fault | undefined;
  /** The first timestamp that counts. */
  readonly stamp: Timestamp | undefined;
  /** Why there is none, though the signer has one. */
  readonly stampFault: Fault | undefined;
  readonly notes: readonly Finding[];
}

export function readTrust(options: TrustOptions, now: Date): Trust {
  const { roots, timestampRoots, revocationLists = [], requireRevocationLists = false, publishers = [] } = options;
  const forCode = readRoots(roots);
  return {
    roots: forCode,
    timestampRoots: timestampRoots ? readRoots(timestampRoots) : forCode,
    revocationLists: revocationLists.map(readRevocationList),
    requireRevocationLists,
    publishers,
    now,
  };
}

export function readRevocationList(der: Uint8Array): RevocationList {
  const list = unlessUnreadable(() => new RevocationList(der));
  if (list) return list;
  const fix = "Give a certificate revocation list, in PEM or DER.";
  throw new StrongNameError("invalid-argument", "It is not a revocation list, or is damaged.", fix);
}

/** A timestamp sets the time only if its own chain is trusted at that time. Without one, `otherwise` may. */
export function judge(signatory: Signatory, trust: Trust, otherwise?: Timestamp): Judgement {
  const { certificate, certificates, timestamps } = signatory;
  const stampChains = timestamps.map((timestamp) => chainOfStamp(timestamp, certificate, trust));
  const counting = stampChains.findIndex(({ fault }) => !fault);
  const [stamp, stampChain] = [timestamps[counting], stampChains[counting]];
  const stampFault = stamp ? undefined : stampChains[0]?.fault;

  const stampedAt = certificate.purposes?.includes(LIFETIME_SIGNING) ? undefined : (stamp ?? otherwise)?.time;
  const chain = findChain(certificate, { ...trust, intermediates: certificates, purpose: "code signing", stampedAt });
  if (chain.fault)
    return { fault: stampedAt ? chain.fault : forWantOfStamp(chain.fault, stampFault), stamp, stampFault, notes: [] };

  const links = [...chain.links, ...(stampChain && !stampChain.fault ? stampChain.links : [])];
  const notes = links.flatMap((link) => linkNotes(link, trust));
  if (stampFault) {
    const message = `Its timestamp does not count, because ${stampFault.why}. So the signature ends with its certificate.`;
    notes.push({ code: "timestamp-untrusted", message });
  }
  return { fault: undefined, stamp, stampFault, notes };
}

export function generalNotes({ revocationLists, requireRevocationLists }: Trust): Finding[] {
  return revocationLists.length > 0 || requireRevocationLists ? [] : [NO_REVOCATION];
}

/** Certificates and lists that come with a signature are not signed by it. Tools put harmless extras there, and others put data. */
export function strayNotes(signatories: readonly Signatory[], trust: Trust | undefined): Finding[] {
  const parts = signatories.flatMap((signatory) => [signatory, ...signatory.timestamps]);
  const all = parts.flatMap(({ certificates }) => certificates);
  const used = parts.flatMap(({ certificate }) => withIssuers(certificate, all));
  const issuers = [...used, ...(trust?.roots ?? []), ...(trust?.timestampRoots ?? [])];
  const isVouchedFor = ({ issuerName, signed }: RevocationList): boolean =>
    issuers.some(({ subjectName, key }) => subjectName.equals(issuerName) && signed.isSignedBy(key));
  const stray = (code: string, what: string): Finding => ({
    code,
    message: `Its signature carries ${what}, which nothing vouches for.`,
  });
  return [
    ...all
      .filter((one) => !used.some((other) => other.is(one)))
      .map(({ subject }) => stray("stray-certificate", `the unrelated certificate "${subject}"`)),
    ...parts
      .flatMap(({ lists }) => lists)
      .filter((list) => !isVouchedFor(list))
      .map(({ issuerName }) => stray("stray-list", `a revocation list in the name of "${issuerName}"`)),
  ];
}

/** A store may hold a certificate that cannot be read, which must not spoil the others. */
function readRoots(certificates: readonly Uint8Array[]): Certificate[] {
  return certificates.flatMap((der) => unlessUnreadable(() => Certificate.read(der)) ?? []);
}

function chainOfStamp(
  { certificate, certificates, time, integrity }: Timestamp,
  signer: Certificate,
  trust: Trust,
): Chain {
  const keyOf = ({ key }: Certificate): Uint8Array => new Uint8Array(key.subjectPublicKey);
  if (integrity !== "intact") return { fault: { kind: "invalid", why: "it does not verify" } };
  if (equalBytes(keyOf(certificate), keyOf(signer)))
    return { fault: { kind: "invalid", why: "it is by the signer's own key" } };
  const question = { ...trust, roots: trust.timestampRoots, intermediates: certificates, stampedAt: time };
  return findChain(certificate, { ...question, purpose: "timestamping" });
}

function forWantOfStamp({ kind, why }: Fault, stampFault: Fault | undefined): Fault {
  if (kind !== "expired") return { kind, why };
  const more = stampFault ? `its timestamp does not count, because ${stampFault.why}` : "no timestamp outlasts that";
  return { kind, why: `${why}, and ${more}` };
}

function linkNotes({ certificate, revocations: [revocation], gap }: Link, { revocationLists }: Trust): Finding[] {
  const notes: Finding[] = [];
  const note = (code: string, message: string): unknown => notes.push({ code, message });
  if (certificate.signed.hash === "sha1")
    note("sha1-in-chain", `Its chain rests on SHA-1, which can be forged: ${named(certificate)} is signed with it.`);
  if (revocation)
    note("revoked-later", `Its timestamp is from before ${named(certificate)} ${revocationText(revocation)}.`);
  else if (gap && revocationLists.length > 0)
    note("revocation-not-covered", `No revocation list covers ${named(certificate)}: ${gap}.`);
  return notes;
}
