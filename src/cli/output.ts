import { fstatSync } from "node:fs";
import type { StrongNameError } from "../base/errors.js";
import { escaped, printable } from "../base/printable.js";
import { descriptorBehind, sameOpenFile, writeAll } from "../node/descriptors.js";
import { unless, writing } from "../node/system-errors.js";

const STDOUT = 1;
const STDERR = 2;
const IS_WINDOWS = process.platform === "win32";

const STYLES = { bad: 31, good: 32, warning: 33, strong: 1, faint: 2 } as const;

/** Build servers obey these in a log: `::error`, `##[error]`, `##vso[`, `##teamcity[`, `##octopus[` and their like. */
const LOG_COMMAND = /(?<=^\s*):(?=:)|#(?=#\w*\[)/g;

let results = STDOUT;

/** `command` is a line for GitHub Actions that we wrote ourselves. */
export type Line = string | { readonly style: keyof typeof STYLES | "command"; readonly text: string };

/** Results. Each argument is one line, whatever it holds. */
export function print(...lines: Line[]): void {
  printAll(lines);
}

/** For more lines than a call has room for. */
export function printAll(lines: readonly Line[]): void {
  write(results, rendered(lines, results));
}

/** If a file that was written is stdout itself, it must be all that is there. */
export function keepResultsOutOf(path: string): void {
  const descriptor = descriptorBehind(path);
  if (descriptor !== undefined && sameOpenFile(descriptor, STDOUT)) results = STDERR;
}

/** A result that is a file's content, and not text from one. */
export function printBytes(bytes: Uint8Array): void {
  write(STDOUT, bytes);
}

/** Explanations and warnings. */
export function explain(...lines: Line[]): void {
  write(STDERR, rendered(lines, STDERR));
}

/** As on a terminal, or with `2>&1`. */
export function streamsMeet(): boolean {
  return sameOpenFile(STDOUT, STDERR);
}

/** What is left to say once `line` is printed. A stderr that goes elsewhere gets the whole message. */
export function explanationAfter(line: string, { message, path, reason, fix }: StrongNameError): string {
  if (!streamsMeet() || !line.includes(reason)) return message;
  return path === undefined || line.includes(path) ? fix : `${path}: ${fix}`;
}

/** Replaces the last line of a terminal. An empty text clears it. */
export function showStatus(text: string): void {
  write(STDERR, `\r${printable(text)}\x1b[K`);
}

export function isTerminal(descriptor: number = STDERR): boolean {
  // Asking the file system first spares a pipeline the loading of node:tty.
  if (process.env.TERM === "dumb" || !unless(["EBADF", "EISDIR"], () => fstatSync(descriptor).isCharacterDevice()))
    return false;
  return (descriptor === STDOUT ? process.stdout : process.stderr).isTTY === true;
}

function rendered(lines: readonly Line[], descriptor: number): string {
  const hasColour = lines.some((line) => typeof line !== "string") && !process.env.NO_COLOR && isTerminal(descriptor);
  const render = (line: Line): string => {
    if (typeof line === "string") return printable(line).replace(LOG_COMMAND, escaped);
    if (line.style === "command") return `::${render(line.text)}`;
    return hasColour ? `\x1b[${STYLES[line.style]}m${render(line.text)}\x1b[0m` : render(line.text);
  };
  return lines.map((line) => render(line) + (IS_WINDOWS ? "\r\n" : "\n")).join("");
}

function write(descriptor: number, content: string | Uint8Array): void {
  // Setting up process.stdout costs milliseconds, but a Windows console needs it for anything beyond ASCII.
  if (IS_WINDOWS) {
    (descriptor === STDOUT ? process.stdout : process.stderr).write(content);
    return;
  }
  // A reader such as `head` may leave early. The exit code still tells the result.
  writing("standard output", () => unless(["EPIPE"], () => writeAll(descriptor, Buffer.from(content))));
}
