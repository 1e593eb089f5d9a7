// Paths such as /dev/stdout, which stand for something that the process has open.
import { fstatSync, readlinkSync, realpathSync, writeSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { SYSTEM, WINDOWS } from "./path-syntax.js";
import { unless, whenReady } from "./system-errors.js";

const OWN_DESCRIPTORS = new RegExp(`^/(dev|proc/${process.pid}(/task/\\d+)?)/fd$`);
const MAX_LINKS = 40;

/** To open such a path would start the file behind it afresh, and to replace it would cut it off from the shell. */
export function descriptorBehind(path: string): number | undefined {
  if (SYSTEM === WINDOWS) return undefined;
  try {
    for (let link = path, count = 0; count < MAX_LINKS; count++) {
      const folder = realpathSync.native(dirname(link));
      if (OWN_DESCRIPTORS.test(folder) && /^\d{1,9}$/.test(basename(link))) return Number(basename(link));
      link = resolve(folder, readlinkSync(link));
    }
  } catch {
    // It is no link, or leads nowhere. Whoever opens it will say so.
  }
  return undefined;
}

export function sameOpenFile(a: number, b: number): boolean {
  const [first, second] = [a, b].map((descriptor) => unless(["EBADF"], () => fstatSync(descriptor, { bigint: true })));
  return first !== undefined && first.dev === second?.dev && first.ino === second.ino;
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(descriptor, bytes, done));
}
