// The report for people. Failures come last, just above the tally, where a log's reader looks first.
import { counted } from "../../base/text.js";
import type { FileVerification } from "../../sets/examine.js";
import type { VerifyReport } from "../../sets/verify-set.js";
import type { Line } from "../output.js";
import { grouped, type Item, SHORT_LIST, tallyText } from "./layout.js";

export function verificationLines(report: VerifyReport, verbose: boolean): Line[] {
  const { files, problems, notes: advice } = report;
  const passed = files.filter(({ ok, state, notes }) => ok && (verbose || state !== "valid" || notes.length > 0));
  const failed = files.filter(({ ok }) => !ok);
  return [
    ...grouped(passed.map(passedItem), verbose ? undefined : SHORT_LIST),
    ...grouped(
      failed.map((file) => ({ heading: { style: "bad", text: `FAIL  ${title(file)}` }, findings: file.problems })),
    ),
    ...problems.flatMap(({ message }): Line[] => [{ style: "bad", text: `FAIL  ${message}` }, ""]),
    ...advice.flatMap(({ message }): Line[] => [{ style: "warning", text: message }, ""]),
    { style: report.ok ? "good" : "bad", text: verdict(report) },
  ];
}

export function verdict({ ok, files, summary, problems }: VerifyReport): string {
  const failures = files.filter((file) => !file.ok).length + problems.length;
  const tally = files.length === 0 ? "no files" : `${counted(files.length, "file")}: ${tallyText(summary)}`;
  const caveat = files.some(({ authenticode }) => authenticode) ? " Revocation was not checked." : "";
  return `${ok ? "Passed" : `Failed, with ${counted(failures, "failure")}`}. ${tally}.${caveat}`;
}

function passedItem(file: FileVerification): Item {
  return { heading: { style: "faint", text: `ok    ${title(file)}` }, findings: file.notes };
}

function title({ path, state }: FileVerification): string {
  return `${path}: ${state}`;
}
