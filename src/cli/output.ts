import { writeSync } from "node:fs";
import { printable } from "../base/printable.js";
import { unless, whenReady } from "../node/system-errors.js";

const STDOUT = 1;
const STDERR = 2;
const IS_WINDOWS = process.platform === "win32";

/** Results. Each argument is one line, whatever it holds. */
export function print(...lines: string[]): void {
  write(STDOUT, joined(lines));
}

/** A result that is a file's content, and not text from one. */
export function printBytes(bytes: Uint8Array): void {
  write(STDOUT, bytes);
}

/** Explanations and warnings. */
export function explain(...lines: string[]): void {
  write(STDERR, joined(lines));
}

function joined(lines: readonly string[]): string {
  return lines.map((line) => printable(line) + (IS_WINDOWS ? "\r\n" : "\n")).join("");
}

function write(descriptor: number, content: string | Uint8Array): void {
  // Setting up process.stdout costs milliseconds, but a Windows console needs it for anything beyond ASCII.
  if (IS_WINDOWS) {
    (descriptor === STDOUT ? process.stdout : process.stderr).write(content);
    return;
  }
  const bytes = Buffer.from(content);
  // A reader such as `head` may leave early. The exit code still tells the result.
  unless(["EPIPE"], () => {
    for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(descriptor, bytes, done));
  });
}
