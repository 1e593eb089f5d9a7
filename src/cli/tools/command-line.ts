// Command lines in the style of Microsoft's tools: `/option:value` or `-option:value`, in any order and case.
import { existsSync } from "node:fs";
import { refuseKeyAsArgument } from "../../node/key-sources.js";
import { UsageError } from "./usage-error.js";
import { expandResponseFiles, typedWord, type Word } from "./words.js";

export interface ToolOption {
  /** Its other spellings, in lower case. */
  readonly also?: readonly string[];
  /** Any start of its name that is at least this long stands for it, even if it fits another option too. */
  readonly shortest?: string;
  /** `file` and `text` follow a colon, and `optional` may. `sign` is an optional + or -. `word` may also be the next argument. */
  readonly takes?: "file" | "text" | "optional" | "sign" | "word";
  /** What follows the name in the help. */
  readonly usage?: string;
  /** An option without one is left out of the help. */
  readonly summary?: string;
}

export interface Syntax<Name extends string> {
  /** By full name, in lower case. */
  readonly options: Readonly<Record<Name, ToolOption>>;
  /** Any prefix that fits only one option stands for it. */
  readonly takesPrefixes?: boolean;
  readonly takesResponseFiles?: boolean;
}

export interface GivenOption<Name extends string> extends Word {
  readonly name: Name;
}

export class CommandLine<Name extends string> {
  /** In order. The text of each is its value. */
  readonly options: readonly GivenOption<Name>[];
  readonly operands: readonly Word[];
  readonly responseFiles = new Set<string>();

  constructor(syntax: Syntax<Name>, argv: readonly string[]) {
    for (const argument of argv) refuseKeyAsArgument(argument);
    const words = syntax.takesResponseFiles ? expandResponseFiles(argv, this.responseFiles) : argv.map(typedWord);
    const options: GivenOption<Name>[] = [];
    const operands: Word[] = [];
    const rest = words.values();
    for (const word of rest) {
      const option = readOption(syntax, word, () => rest.next().value);
      if (option) options.push(option);
      else operands.push(word);
    }
    this.options = options;
    this.operands = operands;
  }

  has(name: Name): boolean {
    return this.options.some((option) => option.name === name);
  }

  all(name: Name): GivenOption<Name>[] {
    return this.options.filter((option) => option.name === name);
  }

  /** The last value wins. */
  value(name: Name): string | undefined {
    return this.all(name).at(-1)?.text;
  }

  /** For an option that takes a sign. */
  isOn(name: Name): boolean | undefined {
    return this.has(name) ? this.value(name) !== "-" : undefined;
  }
}

/** Undefined for an operand. On Unix, a path starts as an option does. */
function readOption<Name extends string>(
  syntax: Syntax<Name>,
  word: Word,
  nextWord: () => Word | undefined,
): GivenOption<Name> | undefined {
  const [head, typed = "", spelling = "", mark = ""] = /^((?:--?|\/)([\w?-]*[\w?]))([:=]|[+-]?$)/.exec(word.text) ?? [];
  const name = head === undefined ? undefined : fullName(syntax, spelling.toLowerCase(), typed);
  if (head === undefined || name === undefined) {
    const path = word.fields[0] ?? "";
    if (/^-./.test(path) ? existsSync(path) : !/^\/[^/.]*(:|$)/.test(path) || existsSync(path)) return undefined;
    throw new UsageError("unknown-option", `${typed || word.text} is not an option.`, "/help lists the options.");
  }

  const { takes } = syntax.options[name];
  const [first = "", ...others] = word.fields;
  const attached = { text: word.text.slice(head.length), fields: [first.slice(head.length), ...others] };
  const hasValue = mark === ":" || mark === "=";
  if (takes === "sign" ? !hasValue : (takes === undefined || takes === "optional") && mark === "")
    return { name, text: mark, fields: [] };
  if (takes === undefined || takes === "sign")
    throw new UsageError("bad-value", `${typed} takes no value.`, `Write ${typed} by itself.`);

  const value = hasValue ? attached : takes === "word" && mark === "" ? nextWord() : undefined;
  if (value && (takes === "text" || value.fields[0] !== "")) return { name, ...value };
  const fix = `Write it as ${typed}${syntax.options[name].usage ?? ":<value>"}.`;
  throw takes === "text"
    ? new UsageError("no-text", `${typed} needs a value.`, fix)
    : new UsageError("no-file", `${typed} needs a name.`, fix);
}

function fullName<Name extends string>(syntax: Syntax<Name>, spelling: string, typed: string): Name | undefined {
  const names = Object.keys(syntax.options) as Name[];
  const exact = names.find((name) => name === spelling || syntax.options[name].also?.includes(spelling));
  if (exact || !syntax.takesPrefixes) return exact;
  const fitting = names.filter((name) => name.startsWith(spelling));
  const preferred = fitting.find((name) => spelling.startsWith(syntax.options[name].shortest ?? name));
  if (preferred || fitting.length < 2) return preferred ?? fitting[0];
  const choices = fitting.map((name) => `/${name}`).join(" or ");
  throw new UsageError("unknown-option", `${typed} could be ${choices}.`, "Write more of its name.");
}
