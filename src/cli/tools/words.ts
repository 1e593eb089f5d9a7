// The words of a command line, as they were typed or as a response file holds them.
import { existsSync } from "node:fs";
import { StrongNameError } from "../../base/errors.js";
import { linesOf } from "../../base/text.js";
import { refuseKeyAsArgument } from "../../node/key-sources.js";
import { SYSTEM, WINDOWS } from "../../node/path-syntax.js";
import { realPath } from "../../node/real-paths.js";
import { readTextFile } from "../../node/small-file.js";
import { UsageError } from "./usage-error.js";

export interface Word {
  readonly text: string;
  /** The text, cut at each comma that was not in quotes. */
  readonly fields: readonly string[];
}

/** A shell has had its say, so the text stays as it is. Quotes that are left still keep a comma in its field. */
export function typedWord(text: string): Word {
  return { text, fields: scan(text, false)[0]?.fields ?? [""] };
}

/** Scripts and MSBuild write backslashes on every system. */
export function pathOf(text: string): string {
  return SYSTEM === WINDOWS || existsSync(text) ? text : text.replaceAll("\\", "/");
}

/** `seen` gets the real path of each file. */
export function expandResponseFiles(argv: readonly string[], seen: Set<string>): Word[] {
  const expand = (word: Word): Word[] =>
    word.text.startsWith("@") ? readResponseFile(pathOf(word.text.slice(1)), seen).flatMap(expand) : [word];
  return argv.map(typedWord).flatMap(expand);
}

function readResponseFile(path: string, seen: Set<string>): Word[] {
  if (path === "") throw new UsageError("no-file", "@ needs a name.", "Write it as @<file>.");
  let text: string;
  try {
    text = readTextFile(path);
    refuseKeyAsArgument(/PRIVATE KEY-----|RSAKeyValue>/.exec(text)?.[0] ?? "");
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    throw new UsageError("response-file-unreadable", error.reason, error.fix, path);
  }
  if (seen.size === seen.add(realPath(path)).size)
    throw new UsageError("response-file-repeated", "The response file is included twice.", "Name it once.", path);
  const words = linesOf(text).flatMap((line) => (/^\s*#/.test(line) ? [] : scan(line, true)));
  for (const word of words) refuseKeyAsArgument(word.text);
  return words;
}

/** As on Windows, backslashes escape only before a quote. MSBuild writes a quote in a value as `\"`. */
function scan(line: string, endsAtSpace: boolean): Word[] {
  const words: string[][] = [];
  let fields: string[] | undefined;
  let isQuoted = false;
  for (const [piece, slashes] of line.matchAll(/(\\*)"|\\+|[\s,]|[^\\"\s,]+/g)) {
    if (endsAtSpace && !isQuoted && piece.trim() === "") {
      fields = undefined;
      continue;
    }
    if (!fields) {
      fields = [""];
      words.push(fields);
    }
    if (piece === "," && !isQuoted) fields.push("");
    else if (slashes === undefined) fields[fields.length - 1] += piece;
    else {
      const isEscaped = slashes.length % 2 === 1;
      fields[fields.length - 1] += "\\".repeat(slashes.length >> 1) + (isEscaped ? '"' : "");
      if (!isEscaped) isQuoted = !isQuoted;
    }
  }
  return words.map((parts) => ({ text: parts.join(","), fields: parts }));
}
