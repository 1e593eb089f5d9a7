// What the verbs have in common.
import { type Command, InvalidArgumentError, Option } from "commander";
import { linesOf } from "../../base/text.js";
import { print } from "../output.js";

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
  throw new InvalidArgumentError("It must be a whole number above zero.");
}

/** What `print` escapes in a string is written as JSON would escape it, so the document stays exact. */
export function printJson(document: object): void {
  print(...linesOf(JSON.stringify(document, null, 2)));
}

/** Rows of a label and a value, with the values lined up. A row without a value is left out. */
export function labelled(rows: readonly (readonly [label: string, value: string | undefined])[]): string[] {
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.flatMap(([label, value]) => (value === undefined ? [] : [label.padEnd(width) + value]));
}
