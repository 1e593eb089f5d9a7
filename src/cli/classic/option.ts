import type { StrongNameError } from "../../base/errors.js";

export interface Call {
  /** As many as the option's `arity` allows. */
  readonly args: readonly [string, string, string, string] & readonly string[];
  /** The switches that were given, such as `ecma`, each with its value or an empty string. */
  readonly switches: ReadonlyMap<string, string>;
  /** Prints lines that `-q` drops. */
  succeed(...lines: string[]): void;
}

/** One row of sn.exe's command line. */
export interface ClassicOption {
  readonly name: string;
  readonly usage: string;
  readonly summary: string;
  readonly arity: readonly [least: number, most: number];
  /** The switches that may follow the arguments, and whether each takes a value. */
  readonly switches?: Readonly<Record<string, "bare" | "value">>;
  /** sn.exe's line for an error that has no line of its own. */
  readonly failure: (error: StrongNameError, call: Call) => string;
  run(call: Call): Promise<void>;
}

/** Ends the command with sn.exe's line on stdout, our explanation on stderr, and exit code 1. */
export class Failure extends Error {
  readonly explanation: readonly string[];

  constructor(line: string, ...explanation: string[]) {
    super(line);
    this.explanation = explanation;
  }
}
