// Small pieces of text, and the colour that goes with a result.
import type { CertificateSignature } from "../../authenticode/report.js";
import { printable } from "../../base/printable.js";
import { counted } from "../../base/text.js";
import type { State } from "../../strong-name/findings.js";

/** More than the hex of the largest key. */
const MAX_SHOWN = 5000;

export type Tone = "good" | "warn" | "bad" | "plain";

export const STATE_TONES: Readonly<Record<State, Tone>> = {
  valid: "good",
  "delay-signed": "warn",
  "public-signed": "warn",
  "test-signed": "warn",
  invalid: "bad",
  "no-signature-slot": "warn",
  unsigned: "warn",
  webcil: "warn",
  module: "plain",
  native: "plain",
  malformed: "bad",
};

/** All text from a file passes through here. */
export function shown(text: string, most = MAX_SHOWN): string {
  return text.length > most ? `${printable(text.slice(0, most - 1))}…` : printable(text);
}

export function splitPath(path: string): { folder: string; name: string } {
  const start = Math.max(path.lastIndexOf("/"), path.lastIndexOf("!")) + 1;
  return { folder: path.slice(0, start), name: path.slice(start) };
}

export function commonName(subject: string): string {
  for (const [, type, quoted, plain] of subject.matchAll(/([\w.]+)=(?:"((?:[^"]|"")*)"|([^,]*))(?:, |$)/gy))
    if (type === "CN") return quoted?.replaceAll('""', '"') ?? plain ?? subject;
  return subject;
}

export function standing({ intact, supported, trusted }: CertificateSignature): { tone: Tone; word: string } {
  if (!intact) return supported ? { tone: "bad", word: "broken" } : { tone: "warn", word: "not checked" };
  if (trusted === null) return { tone: "plain", word: "claimed" };
  return trusted ? { tone: "good", word: "trusted" } : { tone: "bad", word: "not trusted" };
}

export function sizeText(bytes: number): string {
  if (bytes < 1000) return counted(bytes, "byte");
  return bytes < 999_950 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** "a, b, c and 2 more". */
export function someOf(names: readonly string[]): string {
  const first = names.slice(0, 3).join(", ");
  return names.length > 3 ? `${first} and ${names.length - 3} more` : first;
}
