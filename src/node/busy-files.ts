// On Windows, a virus scanner or the indexer holds each new file for a moment, and nothing can rename or delete it meanwhile.
import { rmSync } from "node:fs";
import { attempt, sleep, systemCode } from "./system-errors.js";

export const PATIENCE_SECONDS = 3;
const LONGEST_PAUSE_MILLISECONDS = 200;

/** Windows reports a file that is in use as any of these, when it is to be renamed or deleted. */
export const MAY_BE_IN_USE = ["EBUSY", "EPERM", "EACCES"];

export function patienceEnd(): number {
  return Date.now() + PATIENCE_SECONDS * 1000;
}

export function patiently<T>(work: () => T, codes = MAY_BE_IN_USE, end = patienceEnd()): T {
  for (let pause = 10; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLISECONDS)) {
    try {
      return work();
    } catch (error) {
      if (!codes.includes(systemCode(error) ?? "") || Date.now() >= end) throw error;
      sleep(pause);
    }
  }
}

/** For a file that is only read. Another refusal would not pass. */
export function whenUnlocked<T>(work: () => T): T {
  return patiently(work, ["EBUSY"]);
}

/** Removes temporary files and folders. What cannot go stays: that is no reason to fail, or to hide a real failure. */
export function cleanUp(paths: readonly string[]): void {
  const end = patienceEnd();
  const codes = [...MAY_BE_IN_USE, "ENOTEMPTY"];
  for (const path of paths) attempt(() => patiently(() => rmSync(path, { recursive: true, force: true }), codes, end));
}
