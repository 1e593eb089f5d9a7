import { OPTION_GROUPS } from "./options.js";

const SYNOPSIS_COLUMNS = 34;

export function helpLines(): string[] {
  return [
    "Usage: sn [-q|-quiet] <option> [arguments]",
    "",
    "Strong names for .NET assemblies. Options are case-sensitive, and /R works like -R.",
    ...Object.entries(OPTION_GROUPS).flatMap(([heading, options]) => [
      "",
      `${heading}:`,
      ...options.flatMap(({ name, usage, summary }) => entry(`-${name} ${usage}`, summary)),
    ]),
    "",
    "General:",
    ...entry("-q, -quiet", "Print no success lines; comes first"),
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
