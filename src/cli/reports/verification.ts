// The report for people. Failures come last, just above the tally, where a log's reader looks first.
import type { PackageVerification } from "../../package-signature/report.js";
import type { FileVerification } from "../../sets/examine.js";
import type { VerifyReport } from "../../sets/verify-set.js";
import { judgedIn, verificationVerdict } from "../../sets/wording.js";
import type { Line } from "../output.js";
import type { Checks } from "./ci.js";
import { grouped, type Item, SHORT_LIST } from "./layout.js";

type Judged = FileVerification | PackageVerification;

export function verificationLines(report: VerifyReport, verbose: boolean): Line[] {
  const { files, packages = [], problems, notes: advice } = report;
  const passed = files.filter(({ ok, state, notes }) => ok && (verbose || state !== "valid" || notes.length > 0));
  return [
    ...grouped([...passed, ...packages.filter(({ ok }) => ok)].map(passedItem), verbose ? undefined : SHORT_LIST),
    ...grouped(
      judgedIn(report)
        .filter(({ ok }) => !ok)
        .map(failedItem),
    ),
    ...problems.flatMap(({ message }): Line[] => [{ style: "bad", text: `FAIL  ${message}` }, ""]),
    ...advice.flatMap(({ message }): Line[] => [{ style: "warning", text: message }, ""]),
    { style: report.ok ? "good" : "bad", text: verdict(report) },
  ];
}

export function verificationChecks(report: VerifyReport): Checks {
  // A file's own `name` is its assembly's, and must not become that of its test case.
  const items = judgedIn(report).map(({ path, problems, notes }) => ({ path, problems, notes }));
  return { tool: "sn verify", items, problems: report.problems, notes: report.notes, verdict: verdict(report) };
}

function verdict(report: VerifyReport): string {
  const { outcome, detail } = verificationVerdict(report);
  return `${outcome}. ${detail}`;
}

function passedItem(item: Judged): Item {
  return { heading: { style: "faint", text: `ok    ${title(item)}` }, findings: item.notes };
}

function failedItem(item: Judged): Item {
  return { heading: { style: "bad", text: `FAIL  ${title(item)}` }, findings: item.problems };
}

function title(item: Judged): string {
  return `${item.path}: ${"state" in item ? item.state : "package signature"}`;
}
