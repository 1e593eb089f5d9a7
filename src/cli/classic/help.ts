import { VERBS } from "../verb-names.js";
import { OPTION_GROUPS } from "./options.js";

const SYNOPSIS_COLUMNS = 34;

export function helpLines(): string[] {
  return [
    "Usage: sn [-q|-quiet] <option> [arguments]",
    "       sn <verb> [arguments]",
    "",
    "Strong names for .NET assemblies. Options are case-sensitive, and /R works like -R.",
    "A <pair> or <key> is a key file in any form, - for stdin, env:NAME or container:NAME.",
    "",
    "Verbs (each has its own --help):",
    ...Object.entries(VERBS).flatMap(([verb, summary]) => entry(verb, summary)),
    ...Object.entries(OPTION_GROUPS).flatMap(([heading, options]) => [
      "",
      `${heading}:`,
      ...options.flatMap(({ name, usage, summary }) => entry(`-${name} ${usage}`, summary)),
    ]),
    "",
    "General:",
    ...entry("-q, -quiet", "Print no success lines; comes first"),
    ...entry("--password-file <file>", "A key's password (or set SN_PASSWORD)"),
    ...entry("-h, -?", "Show this help"),
    ...entry("--version", "Show the version"),
    "",
    "Examples:",
    "  sn -k 2048 key.snk",
    "  sn -R app.dll key.snk",
    "  sn -vf app.dll",
  ];
}

function entry(synopsis: string, summary: string): string[] {
  const line = (start: string): string => `  ${start.padEnd(SYNOPSIS_COLUMNS)}${summary}`;
  return synopsis.length < SYNOPSIS_COLUMNS - 1 ? [line(synopsis)] : [`  ${synopsis}`, line("")];
}
