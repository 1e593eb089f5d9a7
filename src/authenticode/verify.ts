// Says whether a file is as a trusted publisher signed it.
import type { ByteSource } from "../base/byte-source.js";
import { hasCode } from "../base/errors.js";
import { PeImage } from "../pe/image.js";
import { distinctFindings, errorFinding, type Finding } from "../strong-name/findings.js";
import type { AuthenticodeSignature } from "./report.js";
import { readSignatures, type Signature } from "./signatures.js";
import { generalNotes, judge, strayNotes, type Trust } from "./trust.js";
import {
  described,
  integrityProblem,
  isTrusted,
  type Kind,
  publisherNote,
  publisherProblem,
  trustProblem,
} from "./verdicts.js";

const KIND: Kind = { prefix: "authenticode", name: "Authenticode signature" };
const MISSING: Finding = {
  code: "authenticode-missing",
  message: "It has no Authenticode signature. Add one with sn authenticode sign.",
};

export interface AuthenticodeResult {
  readonly signatures: readonly AuthenticodeSignature[];
  readonly problems: readonly Finding[];
  readonly notes: readonly Finding[];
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
  const judged = signatures.map((signature) => ({ signature, judgement: trust && judge(signature, trust) }));
  const trusted = judged.filter(({ signature, judgement }) => isTrusted(signature, judgement));
  const distrust = (): Finding | undefined => {
    if (!trust) return undefined;
    if (trusted.length > 0)
      return publisherProblem(
        trusted.map(({ signature }) => signature),
        trust,
      );
    const faults = judged.flatMap(({ judgement }) => judgement?.fault ?? []);
    const fault = faults.find(({ kind }) => kind === "revoked") ?? faults[0];
    return fault ? trustProblem(KIND, fault) : MISSING;
  };
  const problem = signatures.map((signature) => integrityProblem(KIND, signature)).find(Boolean) ?? distrust();
  return {
    signatures: judged.map(({ signature, judgement }) => ({
      ...described(signature, judgement),
      nested: signature.isNested,
    })),
    problems: problem ? [problem] : [],
    notes: distinctFindings([
      ...trusted.flatMap(({ signature, judgement }) => [publisherNote(signature), ...(judgement?.notes ?? [])]),
      ...judged.flatMap(({ judgement }) =>
        trusted.length > 0 && judgement?.fault?.kind === "revoked"
          ? { code: "revoked-signature", message: `One of its signatures does not count: ${judgement.fault.why}.` }
          : [],
      ),
      ...signatures.flatMap((signature) => strayNotes([signature], trust)),
      ...(trust ? generalNotes(trust) : []),
    ]),
  };
}
