import type { ChangeReport } from "../../sets/change-set.js";
import type { Action, FileChange } from "../../sets/ledger.js";
import { actionWords, changeTally, type Wording } from "../../sets/wording.js";
import type { Line } from "../output.js";
import { grouped, SHORT_LIST } from "./layout.js";

export function changeLines(
  report: ChangeReport,
  wording: Wording,
  { verbose, dryRun }: { verbose: boolean; dryRun: boolean },
): Line[] {
  const words = actionWords(wording);
  const title = ({ path, action, state }: FileChange): string =>
    `${path}: ${words[action]}${state && state !== "valid" ? ` (${state})` : ""}`;
  const having = (...actions: Action[]): FileChange[] => report.files.filter(({ action }) => actions.includes(action));
  const idle = having("skipped", "unchanged").map((file) => ({
    heading: { style: "faint", text: title(file) } as const,
    findings: file.notes,
  }));
  const changed = (report.ok || dryRun ? having("changed", "would-change") : []).flatMap((file): Line[] => [
    title(file),
    ...file.changes
      .filter(({ code }) => verbose || dryRun || code.endsWith("-removed"))
      .map(({ message }) => `    ${message}`),
    ...file.notes.map(({ message }): Line => ({ style: "warning", text: `    warning: ${message}` })),
  ]);
  const refused = having("refused").map((file) => ({
    heading: { style: "bad", text: title(file) } as const,
    findings: file.problems,
  }));

  const outcome = report.ok ? (dryRun ? "Dry run." : "Done.") : "Failed, and nothing was changed.";
  return [
    ...grouped(idle, verbose ? undefined : SHORT_LIST * 4),
    ...changed,
    ...(changed.length > 0 ? [""] : []),
    ...report.notes.map(({ message }): Line => ({ style: "warning", text: `warning: ${message}` })),
    ...grouped(refused),
    ...report.problems.map(({ message }): Line => ({ style: "bad", text: message })),
    { style: report.ok ? "good" : "bad", text: `${outcome} ${changeTally(report, wording)}` },
  ];
}
