// Joins what `sn verify` judges of each file with what `sn inspect` sees in it.
import type { AuthenticodeSignature } from "../../authenticode/report.js";
import type { PackageVerification } from "../../package-signature/report.js";
import type { FileInspection, FileVerification } from "../../sets/examine.js";
import type { InspectReport, VerifyReport } from "../../sets/verify-set.js";
import type { Finding } from "../../strong-name/findings.js";

export interface Row {
  readonly id: number;
  readonly file: FileVerification;
  /** Undefined until the inspection has ended. */
  readonly seen: FileInspection | undefined;
  readonly twinsBefore: number;
  readonly signatures: readonly AuthenticodeSignature[];
  /** Faults of an Authenticode signature that the verdict was not asked about. */
  readonly warnings: readonly Finding[];
}

/** Failures first, then warnings, and otherwise in path order. */
export function rowsOf(report: VerifyReport | undefined, inspection: InspectReport | undefined): Row[] {
  const byPath = new Map<string, FileInspection[]>();
  for (const file of inspection?.files ?? []) byPath.set(file.path, [...(byPath.get(file.path) ?? []), file]);
  let twinsBefore = 0;
  const rows = (report?.files ?? []).map((file, id, all) => {
    twinsBefore = all[id - 1]?.path === file.path ? twinsBefore + 1 : 0;
    const seen = byPath.get(file.path)?.[twinsBefore];
    const unjudged = file.authenticode ? [] : (seen?.problems ?? []);
    const warnings = unjudged.filter(({ code }) => code.startsWith("authenticode-"));
    return { id, file, seen, twinsBefore, signatures: file.authenticode ?? seen?.authenticode ?? [], warnings };
  });
  const rank = ({ file, warnings }: Row): number => (!file.ok ? 0 : warnings.length > 0 ? 1 : 2);
  return rows.sort((a, b) => rank(a) - rank(b));
}

export function packagesOf(
  report: VerifyReport,
  inspection: InspectReport | undefined,
): readonly PackageVerification[] {
  return report.packages ?? inspection?.packages ?? [];
}

/** Every word must be somewhere in the row. */
export function matches({ file, signatures }: Row, text: string): boolean {
  const { path, state, name, version, token } = file;
  const words = text.toLowerCase().split(/\s+/);
  const haystack = [path, name, version, token, ...signatures.map(({ signer }) => signer)].join("\n").toLowerCase();
  // A search for "valid" must not find "invalid".
  return words.every((word) => state.startsWith(word) || haystack.includes(word));
}

/** Without those that the signers' own lines and the verdict give already. */
export function furtherNotes(notes: readonly Finding[]): Finding[] {
  return notes.filter(({ code }) => !["publisher", "repository", "revocation-not-checked"].includes(code));
}
