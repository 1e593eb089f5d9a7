// What adding or removing Authenticode signatures does to one file of a set.
import type { ByteSource } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import { leafFault } from "../certificates/chain.js";
import { withoutCertificates } from "../pe/certificate-table.js";
import { withChecksum } from "../pe/checksum.js";
import { isPeFile, PeImage } from "../pe/image.js";
import { AUTHENTICODE_REMOVED, type Outcome } from "../strong-name/outcome.js";
import { type Verification, verify } from "../strong-name/verify.js";
import { withAuthenticode } from "./sign.js";
import { readSignatures } from "./signatures.js";
import type { Signing } from "./signed-data-writing.js";
import type { CheckedSignatory } from "./verdicts.js";
import { checkAuthenticode } from "./verify.js";

const NOT_PE: Outcome = {
  action: "skipped",
  notes: [{ code: "not-pe", message: "It is not a PE file, so it cannot have an Authenticode signature." }],
};

export interface AuthenticodeJob extends Signing {
  /** Signs over an unfinished strong name, or over another publisher's signature. */
  readonly force: boolean;
  readonly stripSignatures: boolean;
}

export async function signWithCertificate(source: ByteSource, job: AuthenticodeJob, dryRun: boolean): Promise<Outcome> {
  const strongName = verify(source);
  const { state, token } = strongName;
  if (state === "malformed") return { action: "skipped", notes: strongName.problems };
  if (!isPeFile(source)) return NOT_PE;
  if (!job.force) requireFinished(strongName);

  const [certificate] = job.chain;
  const { signatures, problems } = checkAuthenticode(source);
  const other = signatures.find(({ thumbprintSha256 }) => thumbprintSha256 !== certificate.thumbprint("sha256"));
  if (!job.force) {
    // Whatever is wrong with the file would be vouched for by the new signature.
    if (problems[0])
      throw new StrongNameError("would-break-signature", problems[0].message, "Or add --force, to sign it as it is.");
    if (other && !job.stripSignatures) {
      const message = `It is signed by "${other.signer}" already. --force replaces that signature.`;
      return { action: "skipped", token, notes: [{ code: "other-publisher", message }] };
    }
    if (!other && readSignatures(new PeImage(source)).some((signature) => isSignedAsWanted(signature, job)))
      return { action: "unchanged", token };
  }

  const fault = leafFault(certificate, "code signing", new Date());
  const notes = fault
    ? [{ code: "authenticode-untrusted", message: `The signature will not be trusted: ${fault.why}.` }]
    : [];
  const replaced = new PeImage(source).directory("certificates") ? [AUTHENTICODE_REMOVED] : [];
  const changes = [...replaced, { code: "authenticode", message: `It is signed by "${certificate.subject}".` }];
  if (dryRun) return { action: "changed", token, notes, changes };
  const verifies = (copy: ByteSource): boolean => {
    const result = checkAuthenticode(copy);
    return result.signatures.length === 1 && result.problems.length === 0 && verify(copy).state === state;
  };
  return { action: "changed", token, notes, changes, content: { file: await withAuthenticode(source, job), verifies } };
}

export function removeCertificates(source: ByteSource): Outcome {
  const { state, token, problems } = verify(source);
  if (state === "malformed") return { action: "skipped", notes: problems };
  if (!isPeFile(source)) return NOT_PE;
  const image = new PeImage(source);
  if (!image.directory("certificates")) return { action: "unchanged", token };
  const content = {
    file: withChecksum(withoutCertificates(image)),
    verifies: (copy: ByteSource) => verify(copy).state === state,
  };
  return { action: "changed", token, changes: [AUTHENTICODE_REMOVED], content };
}

export function isSignedAsWanted(
  { certificate, hash, timestamps, certificates }: CheckedSignatory,
  job: AuthenticodeJob,
): boolean {
  const hasChain = job.chain.every((wanted) => certificates.some((other) => other.is(wanted)));
  return (
    certificate.is(job.chain[0]) && hasChain && hash === job.hash && (timestamps.length > 0 || !job.timestampServer)
  );
}

/** Authenticode covers the strong name, so finishing that later would break this. A compiled image is finished as it is. */
function requireFinished({ state, problems }: Verification): void {
  const isUnfinished = ["delay-signed", "public-signed", "test-signed", "invalid"].includes(state);
  if (!isUnfinished || problems[0]?.code === "ready-to-run") return;
  const reason = `Its strong name is ${state}, and finishing that later would break an Authenticode signature.`;
  throw new StrongNameError("strong-name-unfinished", reason, "Run sn sign first, or add --force.");
}
