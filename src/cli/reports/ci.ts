// The reports for build servers.
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../../../package.json" with { type: "json" };
import { printable } from "../../base/printable.js";
import { archiveSteps } from "../../sets/selection.js";
import type { VerifyReport } from "../../sets/verify-set.js";
import type { Finding } from "../../strong-name/findings.js";
import type { Line } from "../output.js";
import { jsonLines } from "./layout.js";
import { verdict } from "./verification.js";

const TOOL = "sn verify";

interface Located extends Finding {
  /** Undefined for the set as a whole. */
  readonly path?: string;
}

export function githubLines(report: VerifyReport): Line[] {
  const data = (text: string): string => printable(text).replaceAll("%", "%25");
  const property = (text: string): string => data(text).replaceAll(":", "%3A").replaceAll(",", "%2C");
  const annotations = allProblems(report).map(({ path, code, message }): Line => {
    const file = path === undefined ? "" : `file=${property(fileOnDisk(path))},`;
    return {
      style: "command",
      text: `error ${file}title=${property(`${TOOL}: ${code}`)}::${data(located(path, message))}`,
    };
  });
  return [...annotations, verdict(report)];
}

export function junitLines({ files, problems }: VerifyReport): string[] {
  const cases = [...files, ...problems.map((problem) => ({ path: problem.code, problems: [problem], notes: [] }))];
  const counts = `name="${TOOL}" tests="${cases.length}" failures="${cases.filter((item) => item.problems.length > 0).length}"`;
  const text = (findings: readonly Finding[]): string => xml(findings.map(({ message }) => message).join(" "));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite ${counts} errors="0">`,
    ...cases.flatMap(({ path, problems: faults, notes }) => [
      `    <testcase classname="${TOOL}" name="${xml(path)}">`,
      ...(faults[0]
        ? [`      <failure type="${faults[0].code}" message="${text(faults)}">${text(faults)}</failure>`]
        : []),
      ...(notes.length > 0 ? [`      <system-out>${text(notes)}</system-out>`] : []),
      "    </testcase>",
    ]),
    "  </testsuite>",
    "</testsuites>",
  ];
}

export function sarifLines(report: VerifyReport): string[] {
  const notes = report.files.flatMap(({ path, notes }) => notes.map((note) => ({ ...note, path })));
  const result = (level: string, { path, code, message }: Located): object => ({
    ruleId: code,
    level,
    // Braces are placeholders in a SARIF message, and square brackets make links.
    message: { text: located(path, message).replace(/[{}]/g, "$&$&").replace(/[[\]]/g, "\\$&") },
    ...(path !== undefined && {
      locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(fileOnDisk(path)) } } }],
    }),
  });
  const problems = allProblems(report);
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

function allProblems({ files, problems }: VerifyReport): Located[] {
  return [...files.flatMap(({ path, problems }) => problems.map((problem) => ({ ...problem, path }))), ...problems];
}

function located(path: string | undefined, message: string): string {
  return path === undefined ? message : `${path}: ${message}`;
}

function fileOnDisk(path: string): string {
  return archiveSteps(path)[0] ?? path;
}

function uriOf(path: string): string {
  return isAbsolute(path) ? pathToFileURL(path).href : path.split(/[\\/]/).map(encodeURIComponent).join("/");
}

/** `printable` removes all that XML 1.0 cannot hold. */
function xml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
