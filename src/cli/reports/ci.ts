// The reports for build servers.
import { existsSync } from "node:fs";
import manifest from "../../../package.json" with { type: "json" };
import { printable } from "../../base/printable.js";
import { portablePath, SYSTEM, uriOf } from "../../node/path-syntax.js";
import type { Finding } from "../../strong-name/findings.js";
import type { Line } from "../output.js";
import { jsonLines } from "./layout.js";

/** GitHub drops a summary that is larger than 1 MiB. */
const SUMMARY_ROWS = 200;

/** What a command checked, in the terms of a build server. */
export interface Checks {
  readonly tool: string;
  readonly items: readonly {
    /** By default, the path. */
    readonly name?: string;
    readonly path: string;
    readonly problems: readonly Finding[];
    readonly notes: readonly Finding[];
  }[];
  /** These are of the whole. */
  readonly problems: readonly Finding[];
  /** What a reader should see even if all has passed. */
  readonly notes: readonly Located[];
  readonly verdict: string;
}

export interface Located extends Finding {
  /** Undefined for the set as a whole. */
  readonly path?: string;
}

export function githubLines(report: Checks): Line[] {
  return [
    ...problemsOf(report).map((problem) => githubAnnotation(report.tool, "error", problem)),
    ...report.notes.map((note) => githubAnnotation(report.tool, note.path === undefined ? "notice" : "warning", note)),
    report.verdict,
  ];
}

export function githubAnnotation(tool: string, level: string, { path, code, message }: Located): Line {
  const data = (text: string): string => printable(text).replaceAll("%", "%25");
  const property = (text: string): string => data(text).replaceAll(":", "%3A").replaceAll(",", "%2C");
  const file = path === undefined ? "" : `file=${property(portablePath(fileOnDisk(path)))},`;
  return {
    style: "command",
    text: `${level} ${file}title=${property(`${tool}: ${code}`)}::${data(located(path, message))}`,
  };
}

/** Markdown. The table is HTML, within which no name can become a link or an image. */
export function summaryLines(report: Checks): string[] {
  const findings: Located[] = [...problemsOf(report), ...report.notes];
  const rows = findings
    .slice(0, SUMMARY_ROWS)
    .map(({ path = "", code, message }) => [path, code, message].map((cell) => `<td>${xml(cell)}</td>`).join(""));
  const table = ["<th>File</th><th>Code</th><th>Finding</th>", ...rows].map((row) => `<tr>${row}</tr>`);
  return [
    "",
    `### ${report.tool}`,
    "",
    report.verdict,
    "",
    ...(rows.length > 0 ? ["<table>", ...table, "</table>", ""] : []),
    ...(findings.length > rows.length ? [`The log has ${findings.length - rows.length} more.`, ""] : []),
  ];
}

export function junitLines(report: Checks): string[] {
  const { problems, notes: advice } = report;
  const cases: Checks["items"] = [
    ...report.items,
    ...problems.map((problem) => ({ path: problem.code, problems: [problem], notes: [] })),
  ];
  const counts = `name="${report.tool}" tests="${cases.length}" failures="${cases.filter((item) => item.problems.length > 0).length}"`;
  const text = (findings: readonly Finding[]): string => xml(findings.map(({ message }) => message).join(" "));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite ${counts} errors="0">`,
    ...cases.flatMap(({ path, name = path, problems: faults, notes }) => [
      `    <testcase classname="${report.tool}" name="${xml(name)}">`,
      ...(faults[0]
        ? [`      <failure type="${faults[0].code}" message="${text(faults)}">${text(faults)}</failure>`]
        : []),
      ...(notes.length > 0 ? [`      <system-out>${text(notes)}</system-out>`] : []),
      "    </testcase>",
    ]),
    ...(advice.length > 0 ? [`    <system-out>${text(advice)}</system-out>`] : []),
    "  </testsuite>",
    "</testsuites>",
  ];
}

/** GitHub rejects a result with no location, so one for the set as a whole gets the first of the paths that were given. */
export function sarifLines(report: Checks, [given = "."]: readonly string[]): string[] {
  const notes = [
    ...report.items.flatMap(({ path, notes }) => notes.map((note) => ({ ...note, path }))),
    ...report.notes,
  ];
  const result = (level: string, { path, code, message }: Located): object => ({
    ruleId: code,
    level,
    // Braces are placeholders in a SARIF message, and square brackets make links.
    message: { text: located(path, message).replace(/[{}]/g, "$&$&").replace(/[[\]]/g, "\\$&") },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: uriOf(path === undefined ? placeOnDisk(given) : fileOnDisk(path)) },
        },
      },
    ],
  });
  const problems = problemsOf(report);
  const rules = [...new Set([...problems, ...notes].map(({ code }) => code))].map((id) => ({ id }));
  const results = [
    ...problems.map((problem) => result("error", problem)),
    ...notes.map((note) => result("note", note)),
  ];
  return jsonLines({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: manifest.name, version: manifest.version, rules } }, results }],
  });
}

export function problemsOf(report: Checks): Located[] {
  return [
    ...report.items.flatMap(({ path, problems }) => problems.map((problem) => ({ ...problem, path }))),
    ...report.problems,
  ];
}

export function located(path: string | undefined, message: string): string {
  return path === undefined ? message : `${path}: ${message}`;
}

/** A single-file app may have any name, and any name may hold a "!", so the disk says where the entry's name starts. */
export function fileOnDisk(path: string): string {
  return longestExisting(path.split("!"), "!") ?? path;
}

/** For a glob, the folder in which it searches. */
function placeOnDisk(argument: string): string {
  const { root, rest } = SYSTEM.splitRoot(existsSync(argument) ? argument : argument.replace(/^@/, ""));
  const [first, ...others] = rest.split("/");
  return longestExisting([root + first, ...others], SYSTEM.separator) ?? (root || ".");
}

function longestExisting(parts: readonly string[], separator: string): string | undefined {
  return parts.map((_, index) => parts.slice(0, index + 1).join(separator)).findLast((path) => existsSync(path));
}

/** `printable` removes all that XML 1.0 cannot hold. */
function xml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
