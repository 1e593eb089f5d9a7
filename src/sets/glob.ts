// Globs, a part at a time. Brackets, braces and parentheses are common in names, so a part is first read as a name.
import { StrongNameError } from "../base/errors.js";

const MAX_ALTERNATIVES = 1000;
const SYNTAX = /\[.*\]|\{.*\.\..*\}|\\|[!@+*?]\(.*\)|\(.*\|.*\)/s;
/** Parentheses are a pattern only as in `(a|b)` and `@(a)`, and never as in `Program Files (x86)`. */
const PLAIN_PARENTHESES = /\\.|(?<![!@+*?])\(([^()|]*)\)|"/g;
const BRACES = /\{([^{}]*,[^{}]*)\}/;
const GROUP_WITH_SLASH = /(?:@|(?<![!+*?]))\((?=[^()]*\/)([^()]*\|[^()]*)\)/;

/** What stands between two slashes. */
export class Part {
  readonly text: string;
  readonly #fold: (name: string) => string;
  readonly #choices: readonly Part[];
  readonly #pattern: ((name: string) => boolean) | undefined;

  static async of(text: string, ignoresCase: boolean): Promise<Part> {
    const choices = BRACES.test(text) ? expanded(text, (one) => choicesIn(one, BRACES, ",")) : [];
    const pattern = choices.length === 0 && SYNTAX.test(text) ? await patternOf(text, ignoresCase) : undefined;
    return new Part(
      text,
      ignoresCase,
      await Promise.all(choices.map((choice) => Part.of(choice, ignoresCase))),
      pattern,
    );
  }

  private constructor(text: string, ignoresCase: boolean, choices: Part[], pattern?: (name: string) => boolean) {
    this.text = text;
    this.#fold = (name) => (ignoresCase ? name.toLowerCase() : name);
    this.#choices = choices;
    this.#pattern = pattern;
  }

  get isAnyDepth(): boolean {
    return this.text === "**";
  }

  /** Whether it may be a name or a pattern. */
  get isAmbiguous(): boolean {
    return this.#choices.length > 0 || this.#pattern !== undefined;
  }

  /** Even its `*` and `?` stand for themselves. */
  is(name: string): boolean {
    return this.#fold(name) === this.#fold(this.text);
  }

  /** Its text, or those of its choices, if one of these names has such brackets and braces in it. */
  literalsAmong(names: readonly string[]): string[] {
    if (this.isAmbiguous && names.some((name) => this.#matchesPlainly(name))) return [this.text];
    return this.#choices.flatMap((choice) => choice.literalsAmong(names));
  }

  /** Among `literals`, only `*` and `?` are special. */
  matches(name: string, literals: ReadonlySet<string>): boolean {
    if (this.#matchesPlainly(name)) return true;
    if (literals.has(this.text)) return false;
    return this.#pattern?.(name) ?? this.#choices.some((choice) => choice.matches(name, literals));
  }

  /** Only the latest star ever needs to take more. */
  #matchesPlainly(given: string): boolean {
    const [pattern, name] = [this.#fold(this.text), this.#fold(given)];
    let [at, star, taken] = [0, -1, 0];
    for (let index = 0; index < name.length; ) {
      if (pattern[at] === "*") [star, taken] = [at++, index];
      else if (pattern[at] === "?" || pattern[at] === name[index]) [at, index] = [at + 1, index + 1];
      else if (star >= 0) [at, index] = [star + 1, ++taken];
      else return false;
    }
    return /^\**$/.test(pattern.slice(at));
  }
}

export function mayBeGlob(path: string): boolean {
  return /[*?[{]|[!@+]\(/.test(path);
}

/** One list of parts, or several where choices reach across a slash, as in `{lib/net48,ref}`. */
export async function parseGlob(glob: string, ignoresCase: boolean): Promise<Part[][]> {
  const narrow = expanded(
    glob,
    (one) => choicesIn(one, GROUP_WITH_SLASH, "|") ?? (hasWideBraces(one) ? choicesIn(one, BRACES, ",") : undefined),
  );
  // `**.dll` is short for `**/*.dll`.
  const partsOf = (one: string): string[] => one.replace(/(?<=^|\/)\*\*(?=[^/*(])/g, "**/*").split("/");
  const alternatives = [...new Set([glob, ...narrow])].map(partsOf);
  return Promise.all(alternatives.map((texts) => Promise.all(texts.map((text) => Part.of(text, ignoresCase)))));
}

export function matchesAll(parts: readonly Part[], names: readonly string[], literals: ReadonlySet<string>): boolean {
  // How many names the parts so far may have taken.
  let counts = [0];
  for (const part of parts) {
    const [least] = counts;
    if (least === undefined) return false;
    counts = part.isAnyDepth
      ? Array.from({ length: names.length - least + 1 }, (_, more) => least + more)
      : counts
          .filter((count) => count < names.length && part.matches(names[count] ?? "", literals))
          .map((count) => count + 1);
  }
  return counts.includes(names.length);
}

async function patternOf(text: string, ignoresCase: boolean): Promise<((name: string) => boolean) | undefined> {
  const { default: picomatch } = await import("picomatch");
  const pattern = text.replace(PLAIN_PARENTHESES, (all, inside?: string) =>
    inside !== undefined ? `\\(${inside}\\)` : all === '"' ? '\\"' : all,
  );
  try {
    return picomatch(pattern, { dot: true, nonegate: true, windows: false, flags: ignoresCase ? "is" : "s" });
  } catch {
    // What is no sound pattern can still be a name.
    return undefined;
  }
}

/** Whether some choices are more than names: they hold a slash, or are `.`, `..` or `**`. */
function hasWideBraces(glob: string): boolean {
  return (
    /[{,](\*\*|\.\.?[,}])/.test(glob) || glob.split("/").some((part) => part.split("{").length > part.split("}").length)
  );
}

/** The text with each choice in place of the first list of them. Undefined if it has none. */
function choicesIn(text: string, list: RegExp, separator: string): string[] | undefined {
  return list
    .exec(text)?.[1]
    ?.split(separator)
    .map((choice) => text.replace(list, () => choice));
}

/** Applies `step` for as long as it gives anything. */
function expanded(glob: string, step: (text: string) => string[] | undefined): string[] {
  const [done, waiting]: [string[], string[]] = [[], [glob]];
  for (let one = waiting.pop(); one !== undefined; one = waiting.pop()) {
    const choices = step(one);
    if (choices) waiting.push(...choices);
    else done.push(one);
    if (done.length + waiting.length > MAX_ALTERNATIVES) {
      const reason = `Its choices stand for more than ${MAX_ALTERNATIVES} globs.`;
      throw new StrongNameError("invalid-argument", reason, "Use a wildcard.", { path: glob });
    }
  }
  return done;
}
