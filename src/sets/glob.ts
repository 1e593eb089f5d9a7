// Globs, a part at a time. Brackets, braces and parentheses are common in names, so a part is first read as a name.
import { StrongNameError } from "../base/errors.js";

const MAX_ALTERNATIVES = 1000;
const WILDCARD = /[*?]/;
const SYNTAX = /\[.*\]|\{.*(,|\.\.).*\}|\\/s;
/** Parentheses are a pattern only as in `(a|b)`, `!(a)`, `@(a)` and `+([0-9])`, and not as in `Program Files (x86)`. */
const GROUP = /[!@]\([^()]*\)|[+*?]\([^()]*\[[^()]*\)|\([^()]*\|[^()]*\)/;
const GROUP_OR_PARENTHESIS = new RegExp(`\\\\.|${GROUP.source}|([()"])`, "g");
const BRACES = /\{([^{}]*,[^{}]*)\}/g;

/** What stands between two slashes. */
export interface Part {
  readonly text: string;
  readonly isAnyDepth: boolean;
  readonly hasWildcard: boolean;
  /** As it stands. */
  is(name: string): boolean;
  /** As it stands, or as a pattern. */
  matches(name: string): boolean;
}

export function mayBeGlob(path: string): boolean {
  return /[*?[{]/.test(path);
}

/** One list of parts, or several where braces reach across a slash, as in `{lib/net48,ref}`. */
export async function parseGlob(glob: string, ignoresCase: boolean): Promise<Part[][]> {
  const alternatives = new Set([glob, ...withoutWideBraces(glob)]);
  return Promise.all(
    [...alternatives].map((one) => Promise.all(one.split("/").map((text) => partOf(text, ignoresCase)))),
  );
}

/**
 * Whether the parts match all the names. `hasBeside` says whether the folder of the name at an index holds something
 * that is called exactly as a part is written, which then is all that the part means.
 */
export function matchesAll(
  parts: readonly Part[],
  names: readonly string[],
  hasBeside: (index: number, text: string) => boolean,
): boolean {
  const fits = (part: Part, name: string, index: number): boolean =>
    part.is(name) || (part.matches(name) && (part.hasWildcard || !hasBeside(index, part.text)));
  // How many names the parts so far may have taken.
  let counts = [0];
  for (const part of parts) {
    const [least] = counts;
    if (least === undefined) return false;
    counts = part.isAnyDepth
      ? Array.from({ length: names.length - least + 1 }, (_, more) => least + more)
      : counts
          .filter((count) => count < names.length && fits(part, names[count] ?? "", count))
          .map((count) => count + 1);
  }
  return counts.includes(names.length);
}

async function partOf(text: string, ignoresCase: boolean): Promise<Part> {
  const fold = (name: string): string => (ignoresCase ? name.toLowerCase() : name);
  const plain = fold(text);
  const asPattern = SYNTAX.test(text) || GROUP.test(text) ? await patternOf(text, ignoresCase) : undefined;
  return {
    text,
    isAnyDepth: text === "**",
    hasWildcard: WILDCARD.test(text),
    is: (name) => fold(name) === plain,
    matches: (name) => matchesWildcards(plain, fold(name)) || (asPattern?.(name) ?? false),
  };
}

async function patternOf(text: string, ignoresCase: boolean): Promise<((name: string) => boolean) | undefined> {
  const { default: picomatch } = await import("picomatch");
  const pattern = text.replace(GROUP_OR_PARENTHESIS, (all, stray?: string) => (stray ? `\\${stray}` : all));
  try {
    return picomatch(pattern, { dot: true, nonegate: true, windows: false, flags: ignoresCase ? "is" : "s" });
  } catch {
    // What is no sound pattern can still be a name.
    return undefined;
  }
}

/** With `*` and `?` alone. Only the latest star ever needs to take more. */
function matchesWildcards(pattern: string, name: string): boolean {
  let [at, star, taken] = [0, -1, 0];
  for (let index = 0; index < name.length; ) {
    if (pattern[at] === "*") [star, taken] = [at++, index];
    else if (pattern[at] === "?" || pattern[at] === name[index]) [at, index] = [at + 1, index + 1];
    else if (star >= 0) [at, index] = [star + 1, ++taken];
    else return false;
  }
  return /^\**$/.test(pattern.slice(at));
}

/** Expands from the innermost braces outwards, for as long as a slash stands within any. */
function withoutWideBraces(glob: string): string[] {
  const [done, waiting]: [string[], string[]] = [[], [glob]];
  for (let one = waiting.pop(); one !== undefined; one = waiting.pop()) {
    const [braces] = hasSlashInBraces(one) ? one.matchAll(BRACES) : [];
    if (!braces) done.push(one);
    else for (const choice of braces[1]?.split(",") ?? []) waiting.push(one.replace(braces[0], () => choice));
    if (done.length + waiting.length > MAX_ALTERNATIVES) {
      const reason = `Its braces stand for more than ${MAX_ALTERNATIVES} globs.`;
      throw new StrongNameError("invalid-argument", reason, "Use a wildcard.", { path: glob });
    }
  }
  return done;
}

function hasSlashInBraces(glob: string): boolean {
  return glob.split("/").some((part) => part.split("{").length > part.split("}").length);
}
