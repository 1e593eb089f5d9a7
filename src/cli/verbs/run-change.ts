import type { ChangeOptions } from "../../node/sets/destination.js";
import type { ChangeReport } from "../../sets/change-set.js";
import type { Wording } from "../../sets/wording.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { printAll } from "../output.js";
import { withProgress } from "../progress.js";
import { changeLines } from "../reports/changes.js";
import { jsonLines } from "../reports/layout.js";
import { CheckFailed, type PasswordOptions } from "./shared.js";

export interface ChangeFlags extends ChangeOptions, PasswordOptions {
  readonly verbose?: boolean;
  readonly format: string;
}

export async function runChange(
  { format, verbose = false, dryRun = false }: ChangeFlags,
  wording: Wording,
  change: (onProgress: ChangeOptions["onProgress"]) => Promise<ChangeReport>,
): Promise<void> {
  cleanUpOnInterrupt();
  const report = await withProgress(change);
  printAll(format === "json" ? jsonLines(report) : changeLines(report, wording, { verbose, dryRun }));
  if (!report.ok) throw new CheckFailed();
}
