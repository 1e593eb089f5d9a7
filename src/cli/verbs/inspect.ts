import type { Command } from "commander";
import { inspectPaths } from "../../node/sets/verify-paths.js";
import type { SetOptions } from "../../sets/set-options.js";
import { explain, printAll } from "../output.js";
import { withProgress } from "../progress.js";
import { inspectionLines } from "../reports/inspection.js";
import { jsonLines } from "../reports/layout.js";
import { VERBS } from "../verb-names.js";
import { CheckFailed, formatOption, pathsCommand, withExamples } from "./shared.js";

export function addInspectVerb(program: Command): void {
  const command = pathsCommand(program, "inspect", VERBS.inspect)
    .addOption(formatOption("text", "json"))
    .action(inspect);
  withExamples(command, "sn inspect App.dll", "sn inspect My.1.0.0.nupkg --include 'lib/net48/*' --format json");
}

/** It fails only where it has nothing to show. Judging is the business of `sn verify`. */
async function inspect(paths: string[], flags: SetOptions & { format: string }): Promise<void> {
  const report = await withProgress((onProgress) => inspectPaths(paths, { ...flags, onProgress }));
  printAll(flags.format === "json" ? jsonLines(report) : inspectionLines(report));
  const isEmpty = report.files.length + report.packages.length === 0;
  if (isEmpty) explain("error: No file was found. Check the paths, and any --include or --exclude.");
  if (isEmpty || report.files.some(({ state }) => state === "malformed")) throw new CheckFailed();
}
