// gacutil's command line: Microsoft's options, and Mono's.
import { SCHEMES, type TracedReference } from "../../node/gac/traced-references.js";
import { CommandLine, type ToolOption } from "./command-line.js";
import { COMMON_OPTIONS, toolHelp } from "./help.js";
import { UsageError } from "./usage-error.js";

const OPTIONS = {
  i: { also: ["install"], usage: " <assembly>", summary: "Verify an assembly, and install it with its other files" },
  il: { also: ["install-from-list"], usage: " <list>", summary: "Install all that a file lists, or none" },
  u: { also: ["uninstall"], usage: " <name>", summary: "Remove every assembly that matches" },
  ul: { also: ["uninstall-from-list"], usage: " <list>", summary: "Remove every match of the names that a file lists" },
  us: { also: ["uninstall-specific"], usage: " <assembly>", summary: "Remove the assembly with this file's identity" },
  l: { usage: " [<name>]", summary: "List the cache, or what matches" },
  lr: { usage: " [<name>]", summary: "List it with the traced references" },
  f: { summary: "Overwrite, or remove despite references (also /if, /uf)" },
  r: { usage: " <scheme> <id> <description>", summary: "Add or drop a traced reference (also /ir, /ur)" },
  root: { takes: "word", usage: " <folder>", summary: "Use <folder>/mono/gac, or read a cache of Windows" },
  gacdir: { takes: "word", usage: " <prefix>", summary: "Use <prefix>/lib/mono/gac" },
  package: { takes: "word", usage: " <name>", summary: "Also add or remove a link in mono/<name>" },
  check_refs: { summary: "Refuse an assembly that references an unsigned one" },
  silent: { summary: "Print nothing" },
  if: {},
  ir: {},
  uf: {},
  ur: {},
  cdl: {},
  ldl: {},
  ungen: {},
  ...COMMON_OPTIONS,
} as const satisfies Record<string, ToolOption>;

type OptionName = keyof typeof OPTIONS;

const COMMANDS = ["i", "il", "u", "ul", "us", "l"] as const;

const SHORTHANDS: Partial<Record<OptionName, readonly OptionName[]>> = {
  if: ["i", "f"],
  ir: ["i", "r"],
  uf: ["u", "f"],
  ur: ["u", "r"],
  lr: ["l", "r"],
};

const OTHER_CACHES = { cdl: "download cache", ldl: "download cache", ungen: "native image cache" } as const;

export const GACUTIL_HELP = toolHelp(
  [
    "Usage: sn gacutil <command> [options]",
    "",
    "Installs, lists and removes assemblies in Mono's global assembly cache, and lists those of Windows.",
    "A name is Name[, Version=...][, Culture=...][, PublicKeyToken=...][, processorArchitecture=...].",
    `A scheme is one of ${SCHEMES.join(", ")}.`,
  ],
  OPTIONS,
  [
    "sn gacutil /i Library.dll",
    'sn gacutil /i Library.dll /r OPAQUE my-app "My App" -gacdir /opt/my-app',
    "sn gacutil /l Library",
    'sn gacutil /u "Library, Version=1.0.0.0"',
  ],
);

export interface GacutilCall {
  readonly command: (typeof COMMANDS)[number];
  /** Paths, or the words of one name. */
  readonly operands: readonly string[];
  readonly root: string | undefined;
  readonly prefix: string | undefined;
  readonly package: string | undefined;
  readonly reference: TracedReference | undefined;
  readonly listsReferences: boolean;
  readonly force: boolean;
  readonly checkReferences: boolean;
  readonly isSilent: boolean;
}

export function parseGacutil(argv: readonly string[]): GacutilCall | "help" {
  const line = new CommandLine({ options: OPTIONS }, argv);
  if (line.has("help")) return "help";
  const given = new Set<string>(line.options.flatMap(({ name }) => SHORTHANDS[name] ?? name));
  for (const [name, cache] of Object.entries(OTHER_CACHES)) {
    const reason = `/${name} is for the ${cache} of Windows, which sn does not touch.`;
    if (given.has(name)) throw new UsageError("unknown-option", reason, "Use Microsoft's gacutil.");
  }
  const [command, second] = COMMANDS.filter((name) => given.has(name));
  if (!command) throw new UsageError("no-text", "There is no command.", "Give /i, /u or /l. /help lists the others.");
  if (second) throw new UsageError("bad-value", `/${command} and /${second} are two commands.`, "Run one at a time.");

  const words = line.operands.map(({ text }) => text);
  const { operands, reference } =
    given.has("r") && command !== "l" ? takeReference(words) : { operands: words, reference: undefined };
  if (command !== "l" && (operands.length === 0 || operands.includes("")))
    throw new UsageError("no-file", `/${command} needs a name.`, `Write it as /${command}${OPTIONS[command].usage}.`);
  return {
    command,
    operands,
    root: line.value("root"),
    prefix: line.value("gacdir"),
    package: line.value("package"),
    reference,
    listsReferences: given.has("r"),
    force: given.has("f"),
    checkReferences: given.has("check_refs"),
    isSilent: given.has("silent"),
  };
}

/** Its three words need not follow /r, as in `/i /r file scheme id description`. They come last, or first. */
function takeReference(words: readonly string[]): { operands: string[]; reference: TracedReference } {
  for (const start of words.length < 3 ? [] : [words.length - 3, 0]) {
    const [word = "", id = "", description = ""] = words.slice(start);
    const scheme = SCHEMES.find((one) => one === word.toUpperCase());
    if (scheme) return { operands: words.toSpliced(start, 3), reference: { scheme, id, description } };
  }
  const fix = `Write it as /r${OPTIONS.r.usage}, with quotes around a value that has spaces. The scheme is one of ${SCHEMES.join(", ")}.`;
  throw new UsageError("bad-value", "/r needs a scheme, an ID and a description.", fix);
}
