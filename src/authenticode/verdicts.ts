// What the verdicts on a file's signature and on a package's have in common.
import type { Fault } from "../certificates/chain.js";
import { isPublisher } from "../certificates/publisher-name.js";
import type { HashName } from "../crypto/hash.js";
import type { Finding } from "../strong-name/findings.js";
import type { CertificateSignature } from "./report.js";
import type { Integrity } from "./signed-data.js";
import type { Judgement, Signatory, Trust } from "./trust.js";

export interface CheckedSignatory extends Signatory {
  /** Undefined if it is one that sn does not check, such as MD5. */
  readonly hash: HashName | undefined;
  /** `content-altered` is for a sound signature of other bytes. */
  readonly integrity: Integrity | "content-altered";
}

/** A kind of signature: how its codes start, and what a sentence calls it. */
export interface Kind {
  readonly prefix: "authenticode" | "package";
  readonly name: string;
}

export function integrityProblem(
  { prefix, name }: Kind,
  { integrity, timestamps }: CheckedSignatory,
): Finding | undefined {
  const problem = (code: string, message: string): Finding => ({ code: `${prefix}-${code}`, message });
  const lacking =
    "uses a hash, a padding or a key that sn does not check, such as MD5 or RSA-PSS. Ask for another signature.";
  const hasStamp = (wanted: Integrity): boolean => timestamps.some((stamp) => stamp.integrity === wanted);
  if (integrity === "content-altered")
    return problem("altered", `It was changed after it got its ${name}, or that is another file's. Get a clean copy.`);
  if (integrity === "altered")
    return problem("altered", `Its ${name} was itself changed, and does not verify. Get a clean copy.`);
  if (integrity === "unsupported") return problem("unsupported", `Its ${name} ${lacking}`);
  if (hasStamp("altered"))
    return problem("bad-timestamp", "Its timestamp does not verify, or is another signature's. Get a clean copy.");
  return hasStamp("unsupported") ? problem("unsupported", `Its timestamp ${lacking}`) : undefined;
}

export function trustProblem({ prefix, name }: Kind, { kind, why }: Fault): Finding {
  if (kind === "revoked")
    return { code: `${prefix}-revoked`, message: `Its ${name} is intact, but ${why}. Do not use it.` };
  const mayLackRoot = kind === "no-root" || kind === "expired";
  const hint = mayLackRoot ? " Roots that you trust are given with --ca and --timestamp-ca." : "";
  return {
    code: `${prefix}-${kind === "unsupported" ? kind : "untrusted"}`,
    message: `Its ${name} is intact but not trusted: ${why}.${hint}`,
  };
}

/** `trusted` is not empty. */
export function publisherProblem(trusted: readonly Signatory[], { publishers }: Trust): Finding | undefined {
  const isWanted = ({ certificate }: Signatory): boolean => publishers.some((name) => isPublisher(certificate, name));
  if (publishers.length === 0 || trusted.some(isWanted)) return undefined;
  const message = `Its publisher is "${trusted[0]?.certificate.subject}", which is not an expected one. Check where it came from.`;
  return { code: "unexpected-publisher", message };
}

export function publisherNote({ certificate }: Signatory): Finding {
  return { code: "publisher", message: `Published by "${certificate.subject}".` };
}

export function isTrusted({ integrity }: CheckedSignatory, judgement: Judgement | undefined): boolean {
  return integrity === "intact" && judgement !== undefined && !judgement.fault;
}

/** Without a judgement, no roots were asked. */
export function described(signatory: CheckedSignatory, judgement: Judgement | undefined): CertificateSignature {
  const { certificate, hash, integrity, timestamps } = signatory;
  const stamp = judgement?.stamp ?? timestamps[0];
  const soundness = (state: string): { intact: boolean; supported: boolean } => ({
    intact: state === "intact",
    supported: state !== "unsupported",
  });
  return {
    signer: certificate.subject,
    issuer: certificate.issuer,
    thumbprint: certificate.thumbprint("sha1"),
    thumbprintSha256: certificate.thumbprint("sha256"),
    hash: hash ?? null,
    ...soundness(integrity),
    trusted: judgement ? isTrusted(signatory, judgement) : null,
    timestamp: stamp
      ? {
          kind: stamp.kind,
          time: stamp.time.toISOString(),
          signer: stamp.certificate.subject,
          ...soundness(stamp.integrity),
          trusted: judgement ? stamp === judgement.stamp : null,
        }
      : null,
  };
}
