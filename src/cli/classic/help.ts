import { helpEntry } from "../help-entry.js";
import { VERBS } from "../verb-names.js";
import { OPTION_GROUPS } from "./options.js";

export function helpLines(): string[] {
  return [
    "Usage: sn [-q|-quiet] <option> [arguments]",
    "       sn <verb> [arguments]",
    "",
    "Strong names for .NET assemblies. Options are case-sensitive, and /R works like -R.",
    "A <pair> or <key> is a key file in any form, - for stdin, env:NAME or container:NAME.",
    "",
    "Verbs (each has its own --help):",
    ...Object.entries(VERBS).flatMap(([verb, summary]) => helpEntry(verb, summary)),
    ...Object.entries(OPTION_GROUPS).flatMap(([heading, options]) => [
      "",
      `${heading}:`,
      ...options.flatMap(({ name, usage, summary }) => helpEntry(`-${name} ${usage}`, summary)),
    ]),
    "",
    "General:",
    ...helpEntry("-q, -quiet", "Print no success lines; comes first"),
    ...helpEntry("--password-file <file>", "A key's password (or set SN_PASSWORD)"),
    ...helpEntry("-h, -?", "Show this help"),
    ...helpEntry("--version", "Show the version"),
    "",
    "Examples:",
    "  sn -k 2048 key.snk",
    "  sn -R app.dll key.snk",
    "  sn -vf app.dll",
  ];
}
