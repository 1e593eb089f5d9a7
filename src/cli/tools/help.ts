import { helpEntry } from "../help-entry.js";
import type { ToolOption } from "./command-line.js";

/** The options that every tool takes. None prints a banner, so /nologo has nothing to do. */
export const COMMON_OPTIONS = {
  nologo: {},
  help: { also: ["?", "h"], summary: "Show this help" },
} as const satisfies Record<string, ToolOption>;

/** For a tool that takes a key. */
export const PASSWORD_OPTION = {
  "password-file": { takes: "word", usage: ":<file>", summary: "A key's password (or set SN_PASSWORD)" },
} as const satisfies Record<string, ToolOption>;

export function fileOption(summary: string, ...also: string[]): ToolOption {
  return { takes: "file", usage: ":<file>", summary, also };
}

export function textOption(usage: string, summary: string, ...also: string[]): ToolOption {
  return { takes: "text", usage: `:${usage}`, summary, also };
}

export function toolHelp(
  opening: readonly string[],
  options: Readonly<Record<string, ToolOption>>,
  examples: readonly string[],
): string[] {
  const entries = Object.entries(options).flatMap(([name, { usage = "", summary }]) =>
    summary === undefined ? [] : helpEntry(`/${name}${usage}`, summary),
  );
  return [...opening, "", "Options:", ...entries, "", "Examples:", ...examples.map((example) => `  ${example}`)];
}
