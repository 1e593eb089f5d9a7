import { writeSync } from "node:fs";
import { printable } from "../base/printable.js";
import { systemCode } from "../node/system-errors.js";

const STDOUT = 1;
const STDERR = 2;
const IS_WINDOWS = process.platform === "win32";

/** Results. Each argument is one line, whatever it holds. */
export function print(...lines: string[]): void {
  write(STDOUT, joined(lines));
}

/** Explanations and warnings. */
export function explain(...lines: string[]): void {
  write(STDERR, joined(lines));
}

function joined(lines: readonly string[]): string {
  return lines.map((line) => printable(line) + (IS_WINDOWS ? "\r\n" : "\n")).join("");
}

function write(descriptor: number, text: string): void {
  // Setting up process.stdout costs milliseconds, but a Windows console needs it for anything beyond ASCII.
  if (IS_WINDOWS) {
    (descriptor === STDOUT ? process.stdout : process.stderr).write(text);
    return;
  }
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      // A reader such as `head` may leave early. The exit code still tells the result.
      if (systemCode(error) === "EPIPE") return;
      if (systemCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
