import type { Command } from "commander";
import type { BindReport } from "../../binding/report.js";
import { writeFileAtomically } from "../../node/atomic-write.js";
import { diskTree } from "../../node/file-source.js";
import { turnOptimiserOff } from "../engine-flags.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { type Line, printAll } from "../output.js";
import { type BindCall, bindingChecks, bindingLines, mermaidLines } from "../reports/binding.js";
import { githubLines, junitLines, sarifLines } from "../reports/ci.js";
import { jsonLines } from "../reports/layout.js";
import { msbuildLines } from "../reports/msbuild.js";
import { VERBS } from "../verb-names.js";
import { appendSummary, forBuildServers, type ReportFlags, summaryOption } from "./build-servers.js";
import { CheckFailed, formatOption, repeated, withExamples } from "./shared.js";

const FORMATS = {
  text: bindingLines,
  json: jsonLines,
  junit: (report, call) => junitLines(bindingChecks(report, call)),
  sarif: (report, call) => sarifLines(bindingChecks(report, call), [report.config]),
  github: (report, call) => githubLines(bindingChecks(report, call)),
  msbuild: (report, call) => msbuildLines(bindingChecks(report, call), "bind-"),
  mermaid: mermaidLines,
} satisfies Record<string, (report: BindReport, call: BindCall) => Line[]>;

interface Flags extends ReportFlags {
  readonly config?: string;
  readonly machineConfig?: string;
  readonly gac?: string[];
  readonly reference?: string[];
  readonly fix?: boolean;
  readonly verbose?: boolean;
  readonly format: keyof typeof FORMATS;
}

export function addBindVerb(program: Command): void {
  const command = program
    .command("bind")
    .description(VERBS.bind)
    .argument("<app>", "a .NET Framework program, a plug-in, or a web app's folder")
    .option("--config <file>", "the app's config, or that of a plug-in's host")
    .option("--machine-config <file>", "the machine.config of the machine that will run it")
    .option("--gac <folder>", "a global assembly cache, in the layout of Windows or Mono (repeatable)", repeated)
    .option("--reference <name>", "the display name of an assembly that is loaded by name (repeatable)", repeated)
    .option("--fix", "write the redirects that are needed into the config")
    .option("--verbose", "explain every reference")
    .addOption(formatOption(...Object.keys(FORMATS)))
    .addOption(summaryOption())
    .action(forBuildServers(bind));
  withExamples(
    command,
    "sn bind bin/Release/App.exe",
    "sn bind bin/Release/App.exe --config App.config --fix",
    "sn bind site --format github",
    "sn bind Plugin.dll --config Host.exe.config --reference 'Npgsql'",
  );
}

async function bind(root: string, flags: Flags): Promise<void> {
  const { explainBinding } = await import("../../binding/explain.js");
  await turnOptimiserOff();
  const explained = await explainBinding(diskTree, { ...flags, root, gacs: flags.gac, references: flags.reference });
  const fix = flags.fix ? explained.fix : undefined;
  if (fix) {
    cleanUpOnInterrupt();
    await writeFileAtomically(fix.path, fix.bytes);
  }
  const { report } = fix ?? explained;
  const call = { verbose: flags.verbose ?? false, isFixed: fix !== undefined };
  printAll(FORMATS[flags.format](report, call));
  appendSummary(flags, () => bindingChecks(report, call));
  if (!report.ok) throw new CheckFailed();
}
