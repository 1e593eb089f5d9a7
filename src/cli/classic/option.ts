import type { StrongNameError } from "../../base/errors.js";
import type { KeyLoader } from "../keys.js";

export interface Call {
  /** As many as the option's `arity` allows. */
  readonly args: Readonly<Record<0 | 1 | 2 | 3, string>> & readonly string[];
  /** The switches that were given, such as `ecma`, each with its value or an empty string. */
  readonly switches: ReadonlyMap<string, string>;
  readonly keys: KeyLoader;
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

/** Undefined if there is no argument. */
export function yesOrNo(option: string, [answer]: readonly string[]): boolean | undefined {
  if (answer === undefined) return undefined;
  if (/^[yn]$/i.test(answer)) return answer.toLowerCase() === "y";
  throw new Failure(`Invalid option ${answer}`, `Usage: sn -${option} [y|n]`);
}
