// proper-lockfile has had no release since 2021, but its forks have one each, and its lock is the one that older releases take.
import { dirname } from "node:path";
import { StrongNameError } from "../../base/errors.js";
import { MAY_BE_IN_USE, patienceEnd } from "../busy-files.js";
import { SYSTEM, WINDOWS } from "../path-syntax.js";
import { fileError, systemCode } from "../system-errors.js";
import { makePrivateFolder } from "./home.js";

/** A lock that a killed process left behind is taken over after this long. */
const STALE_MILLISECONDS = 10_000;

/** Runs a read, a change and a write of `path` while no other process does. */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  makePrivateFolder(dirname(path));
  const { lock } = await import("proper-lockfile");
  const options = { realpath: false, stale: STALE_MILLISECONDS };
  const deadline = Date.now() + 3 * STALE_MILLISECONDS;
  const patience = patienceEnd();
  for (;;) {
    // The library's own retries would also wait out errors that never pass, such as a read-only folder.
    const release = await lock(path, options).catch((error: unknown) => {
      const system = systemCode(error);
      // On Windows, a lock that is being deleted cannot be made again yet.
      const mayPass = SYSTEM === WINDOWS && MAY_BE_IN_USE.includes(system ?? "") && Date.now() < patience;
      if (system && !mayPass) throw fileError("write-failed", path, system, error);
    });
    if (release) {
      try {
        return await work();
      } finally {
        // A lock that stays behind goes stale, and the work is done.
        await release().catch(() => {});
      }
    }
    if (Date.now() > deadline) {
      throw new StrongNameError("write-failed", "Another process keeps it locked.", "Try again when that has ended.", {
        path,
      });
    }
    await new Promise((resolve) => setTimeout(resolve, 10 + Math.random() * 40));
  }
}
