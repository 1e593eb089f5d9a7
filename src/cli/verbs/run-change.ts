import type { Command } from "commander";
import type { ChangeOptions } from "../../node/sets/destination.js";
import type { ChangeReport } from "../../sets/change-set.js";
import type { Wording } from "../../sets/wording.js";
import { keepHeapSmallIfLong } from "../engine-flags.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { printAll } from "../output.js";
import { withProgress } from "../progress.js";
import { changeChecks } from "../reports/change-checks.js";
import { changeLines } from "../reports/changes.js";
import { type Checks, githubLines } from "../reports/ci.js";
import { jsonLines } from "../reports/layout.js";
import { msbuildLines } from "../reports/msbuild.js";
import { appendSummary, type ReportFlags, summaryOption } from "./build-servers.js";
import { CheckFailed, formatOption, type PasswordOptions } from "./shared.js";

export interface ChangeFlags extends ChangeOptions, PasswordOptions, ReportFlags {
  readonly verbose?: boolean;
  readonly format: (typeof FORMATS)[number];
}

const FORMATS = ["text", "json", "github", "msbuild"] as const;

/** The options of every verb that changes files. */
export function withChangeOptions(command: Command): Command {
  return command
    .option("--out <folder>", "write the set there, and leave the originals alone")
    .option("--dry-run", "list what would change")
    .option("--strip-signatures", "remove an Authenticode or NuGet signature that the change would break")
    .option("--verbose", "list every file and every change")
    .addOption(formatOption(...FORMATS))
    .addOption(summaryOption());
}

export async function runChange(
  tool: string,
  flags: ChangeFlags,
  wording: Wording,
  change: (onProgress: ChangeOptions["onProgress"]) => Promise<ChangeReport>,
): Promise<void> {
  const { format, verbose = false, dryRun = false } = flags;
  cleanUpOnInterrupt();
  keepHeapSmallIfLong();
  const report = await withProgress(change);
  const checks = (): Checks => changeChecks(report, tool, wording, dryRun);
  const layouts = {
    text: () => changeLines(report, wording, { verbose, dryRun }),
    json: () => jsonLines(report),
    github: () => githubLines(checks()),
    msbuild: () => msbuildLines(checks()),
  };
  printAll(layouts[format]());
  appendSummary(flags, checks);
  if (!report.ok) throw new CheckFailed();
}
