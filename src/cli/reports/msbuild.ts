// Lines in the form that MSBuild, IDEs and build servers take for errors and warnings: `file : error SN1001: text`.
import { type Checks, fileOnDisk, type Located, located, problemsOf } from "./ci.js";

/** Projects name these in NoWarn, so a number never changes its meaning. docs/msbuild.md lists them. */
export const MSBUILD_CODES: Readonly<Record<string, readonly string[]>> = {
  SN1001: ["delay-signed", "public-signed", "test-signed"],
  SN1002: ["unsigned"],
  SN1003: ["invalid", "signature-size-mismatch", "bad-counter-signature", "member-hash", "member-missing"],
  SN1004: ["ready-to-run", "no-signature-slot", "webcil"],
  SN1005: ["malformed", "bad-archive", "bad-assembly-key"],
  SN1006: ["leaked-private-key"],
  SN1007: ["unexpected-token", "token-changed", "missing"],
  SN1008: ["unsigned-reference", "reference-mismatch"],
  SN1009: ["nothing-found", "nothing-matched"],
  SN1010: ["not-found", "read-failed", "write-failed"],
  SN2001: ["not-a-key", "bad-key", "key-pair-needed", "key-too-small", "container-not-found"],
  SN2002: ["password-needed", "wrong-password"],
  SN2003: ["other-key", "key-mismatch"],
  SN2004: ["key-needed"],
  SN2005: ["cannot-rewrite", "would-break-signature"],
  SN2006: ["was-invalid"],
  SN2007: ["redirect-needed"],
  SN2008: ["unmended-name"],
  SN2009: ["token-not-found"],
  SN3001: ["bind-not-found"],
  SN3002: ["bind-version-mismatch"],
  SN3003: ["bind-token-mismatch", "bind-culture-mismatch"],
  SN3004: ["bind-bad-signature", "bind-bad-image"],
};
const OTHER = { error: "SN1000", warning: "SN2000" } as const;

/** MSBuild cuts a line at colons, reads a last pair of parentheses as a position, and parses only 400 characters. */
const SAFE_ORIGIN = /^(?:[a-z]:(?=[\\/]))?[^:\p{C}]{0,300}[^:)\s\p{C}]$/iu;

/** `codePrefix` keeps apart the codes that mean something else in one verb. */
export function msbuildLines(report: Checks, codePrefix = ""): string[] {
  return [
    ...report.notes.map((note) => msbuildLine("warning", note)),
    ...problemsOf(report).map((problem) => msbuildLine("error", { ...problem, code: codePrefix + problem.code })),
    report.verdict,
  ];
}

export function msbuildLine(level: keyof typeof OTHER, { path, code, message }: Located): string {
  const number = Object.keys(MSBUILD_CODES).find((key) => MSBUILD_CODES[key]?.includes(code)) ?? OTHER[level];
  const file = path === undefined ? "" : fileOnDisk(path);
  const origin = SAFE_ORIGIN.test(file) ? file : "sn";
  return `${origin} : ${level} ${number}: ${origin === path ? message : located(path, message)}`;
}
