// What the verbs have in common.
import { type Command, InvalidArgumentError, Option } from "commander";

export const SCHEMA_VERSION = 1;
export const KEY_SOURCE_HELP = "a key file in any form, - for stdin, env:NAME or container:NAME";

/** Ends the command with exit code 1, after its report has said why. */
export class CheckFailed extends Error {}

export interface PasswordOptions {
  readonly passwordFile?: string;
}

export function passwordOption(): Option {
  return new Option("--password-file <file>", "a key's password, on the first line (or set SN_PASSWORD)");
}

export function formatOption(...formats: string[]): Option {
  return new Option("--format <format>", "the report's format").choices(formats).default("text");
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", ["", "Examples:", ...examples.map((example) => `  ${example}`)].join("\n"));
}

export function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 1 to 999999.");
}

/** For an option that may be given more than once. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** The same, where one may also hold several values with commas between. */
export function commaSeparated(values: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...values.split(",").map((value) => value.trim())];
}

export function pathsCommand(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .argument("<paths...>", "files, folders, globs, @list files, single-file apps, and .nupkg, .zip or .vsix archives")
    .option("--include <glob>", "look only at files that match (repeatable)", repeated)
    .option("--exclude <glob>", "leave out files and folders that match (repeatable)", repeated)
    .option("--jobs <count>", "the most threads, and requests to a signer or a server at once", wholeNumber);
}
