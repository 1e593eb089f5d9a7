// What the verbs do for a build server beside printing their report.
import { appendFileSync } from "node:fs";
import { type Command, CommanderError, Option } from "commander";
import { hasCode, StrongNameError } from "../../base/errors.js";
import { writing } from "../../node/system-errors.js";
import { errorFinding } from "../../strong-name/findings.js";
import { print } from "../output.js";
import { type Checks, githubAnnotation, summaryLines } from "../reports/ci.js";
import { msbuildLine } from "../reports/msbuild.js";
import { CheckFailed } from "./shared.js";

export interface ReportFlags {
  readonly format: string;
  readonly summary?: string;
}

export function summaryOption(): Option {
  return new Option("--summary <file>", "also append the result to this Markdown file, such as a job's summary");
}

/** Other steps write to a job's summary too, so it is never replaced. */
export function appendSummary({ summary }: ReportFlags, checks: () => Checks): void {
  if (summary !== undefined) writing(summary, () => appendFileSync(summary, summaryLines(checks()).join("\n")));
}

/** An error that leaves no report, such as a wrong password, must still reach the server in its own form. */
export function forBuildServers<Argument, Flags extends ReportFlags>(
  action: (argument: Argument, flags: Flags, tool: string) => Promise<void>,
): (argument: Argument, flags: Flags, command: Command) => Promise<void> {
  return async (argument, flags, command) => {
    const tool = fullName(command);
    try {
      await action(argument, flags, tool);
    } catch (error) {
      if (!(error instanceof StrongNameError)) throw error;
      const problem = { code: error.code, message: error.message };
      const isAboutSummary = error.path !== undefined && error.path === flags.summary;
      if (!isAboutSummary)
        appendSummary(flags, () => ({ tool, items: [], problems: [problem], notes: [], verdict: "Failed." }));
      if (flags.format === "github") print(githubAnnotation(tool, "error", problem));
      if (flags.format !== "msbuild") throw error;
      // MSBuild would read the usual line as a second error, with no code.
      print(msbuildLine("error", { ...errorFinding(error), path: error.path }));
      throw hasCode(error, "not-found", "invalid-argument") ? new CommanderError(2, error.code, "") : new CheckFailed();
    }
  };
}

function fullName(command: Command): string {
  return command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();
}
