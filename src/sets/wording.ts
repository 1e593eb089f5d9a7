// How reports are summed up, in the same words by the command and the page.
import { counted } from "../base/text.js";
import type { PackageVerification } from "../package-signature/report.js";
import type { KeyDescription } from "../strong-name/describe.js";
import type { ChangeReport } from "./change-set.js";
import type { FileInspection, FileVerification } from "./examine.js";
import type { Action } from "./ledger.js";
import type { VerifyReport } from "./verify-set.js";

/** How a verb says that it changed a file, and that a file needed no change. */
export interface Wording {
  readonly done: string;
  readonly needless: string;
}

export const SIGNING: Wording = { done: "signed", needless: "signed already" };

export function judgedIn({ files, packages = [] }: VerifyReport): (FileVerification | PackageVerification)[] {
  return [...files, ...packages];
}

export function verificationVerdict(report: VerifyReport): { outcome: string; detail: string } {
  const { ok, files, packages, summary, problems } = report;
  const judged = judgedIn(report);
  const failures = judged.filter((item) => !item.ok).length + problems.length;
  const tally = files.length === 0 ? "no files" : `${counted(files.length, "file")}: ${tallyText(summary)}`;
  const ofPackages = packages
    ? ` ${counted(packages.length, "package")}: ${packages.filter((item) => item.ok).length} trusted.`
    : "";
  const has = (code: string): boolean => judged.some(({ notes }) => notes.some((note) => note.code === code));
  const partly = has("revocation-not-covered") ? " Revocation was not checked for every certificate." : "";
  const caveat = has("revocation-not-checked") ? " Revocation was not checked." : partly;
  return {
    outcome: ok ? "Passed" : `Failed, with ${counted(failures, "failure")}`,
    detail: `${tally}.${ofPackages}${caveat}`,
  };
}

export function actionWords({ done, needless }: Wording): Record<Action, string> {
  return {
    changed: done,
    "would-change": `would be ${done}`,
    unchanged: needless,
    skipped: "left alone",
    refused: "refused",
  };
}

export function changeTally({ files, summary }: ChangeReport, wording: Wording): string {
  const words = actionWords(wording);
  const counts = Object.fromEntries(Object.entries(summary).map(([action, count]) => [words[action as Action], count]));
  return `${counted(files.length, "file")}${files.length > 0 ? `: ${tallyText(counts)}` : ""}.`;
}

export function displayName({
  name,
  version,
  culture,
  token,
}: Pick<FileInspection, "name" | "version" | "culture" | "token">): string {
  return `${name}, Version=${version}, Culture=${culture}, PublicKeyToken=${token}`;
}

export function platformText({ platform, manifest }: FileInspection): string | undefined {
  const traits = [platform, manifest?.readyToRun && "ReadyToRun", manifest?.mixedMode && "mixed-mode"];
  return traits.filter(Boolean).join(", ") || undefined;
}

export function keyText(key: KeyDescription): string {
  return `${withKnownKey(key.token, key)}, ${key.bits === 0 ? "a placeholder" : `${key.bits} bits`}, ${key.hash}`;
}

export function withKnownKey(text: string, { wellKnown }: { wellKnown: string | null }): string {
  return wellKnown === null ? text : `${text} (${wellKnown})`;
}

/** Of a certificate signature or its timestamp. */
export function soundness({ intact, supported }: { intact: boolean; supported: boolean }): string {
  return intact ? "intact" : supported ? "NOT intact" : "NOT checked (unsupported algorithm)";
}

/** "3 valid, 1 native". */
function tallyText(summary: Readonly<Record<string, number>>): string {
  return Object.entries(summary)
    .map(([what, count]) => `${count} ${what}`)
    .join(", ");
}
