// What a job did, in the terms of a build server.
import type { ChangeReport } from "../../sets/change-set.js";
import type { Wording } from "../../sets/wording.js";
import { changeLines } from "./changes.js";
import type { Checks } from "./ci.js";

export function changeChecks(report: ChangeReport, tool: string, wording: Wording, dryRun: boolean): Checks {
  const { files, problems, notes } = report;
  // The notes of a file that was left alone only say why.
  const warnings = files
    .filter(({ action }) => action === "changed" || (action === "would-change" && dryRun))
    .flatMap(({ path, notes }) => notes.map((note) => ({ ...note, path })));
  const last = changeLines(report, wording, { verbose: false, dryRun }).at(-1) ?? "";
  const verdict = typeof last === "string" ? last : last.text;
  return { tool, items: files, problems, notes: [...warnings, ...notes], verdict };
}
