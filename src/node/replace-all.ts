// Renames several files into place, and puts the old ones back if one of them cannot be.
import * as fs from "node:fs";
import { StrongNameError } from "../base/errors.js";
import { cleanUp, MAY_BE_IN_USE, PATIENCE_SECONDS, patiently, whenUnlocked } from "./busy-files.js";
import { SYSTEM, WINDOWS } from "./path-syntax.js";
import { attempt, systemCode, translated, writing } from "./system-errors.js";

export interface Replacement {
  /** As the user knows it. */
  readonly path: string;
  readonly target: string;
  readonly temporary: string;
}

export function replaceAll(files: readonly Replacement[]): void {
  const spares = new Map<Replacement, string>();
  try {
    // Nothing can fail after the last rename, so that file needs no spare.
    for (const file of files.slice(0, -1).filter(({ target }) => fs.existsSync(target))) {
      const spare = file.temporary.replace(/\.tmp$/, "-old.tmp");
      spares.set(file, spare);
      writing(file.path, () => keepAs(file.target, spare));
    }
    for (const [index, file] of files.entries()) {
      try {
        patiently(() => fs.renameSync(file.temporary, file.target));
      } catch (error) {
        throw afterPuttingBack(files.slice(0, index), spares, renameError(file.path, error));
      }
    }
  } finally {
    cleanUp([...spares.values()]);
  }
}

/** Makes what was written to a file, or renamed in a folder, survive a power cut. Windows cannot flush a folder. */
export function flush(path: string, flags: "r" | "r+"): void {
  const descriptor = attempt(() => fs.openSync(path, flags));
  if (descriptor === undefined) return;
  attempt(() => fs.fsyncSync(descriptor));
  fs.closeSync(descriptor);
}

/** A link costs nothing. But one to a file that Windows holds open, or to another user's, may not be removable. */
function keepAs(target: string, spare: string): void {
  const mayLink = SYSTEM !== WINDOWS && [0, fs.statSync(target).uid].includes(process.geteuid?.() ?? -1);
  if (mayLink && attempt(() => fs.linkSync(target, spare) ?? true)) return;
  whenUnlocked(() => fs.copyFileSync(target, spare, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE));
}

/** Takes out of `spares` those that must outlive the failure. */
function afterPuttingBack(replaced: readonly Replacement[], spares: Map<Replacement, string>, error: unknown): unknown {
  const stuck = replaced.flatMap((file) => {
    const spare = spares.get(file);
    if (spare) flush(spare, "r+");
    const undo = (): void => (spare ? fs.renameSync(spare, file.target) : fs.unlinkSync(file.target));
    if (attempt(() => patiently(undo) ?? true)) return [];
    spares.delete(file);
    return spare ? `${file.path} (the old one is ${spare})` : file.path;
  });
  if (replaced.length === 0 || !(error instanceof StrongNameError)) return error;
  const outcome =
    stuck.length === 0
      ? "The files that had been replaced are as they were."
      : `These could not be put back, and are new: ${stuck.join(", ")}. The same command finishes the set.`;
  return new StrongNameError(error.code, error.reason, `${error.fix} ${outcome}`, {
    path: error.path,
    cause: error.cause,
  });
}

/** Its permissions were checked when it was staged. */
function renameError(path: string, cause: unknown): unknown {
  if (SYSTEM !== WINDOWS || !MAY_BE_IN_USE.includes(systemCode(cause) ?? ""))
    return translated("write-failed", path, cause);
  const reason = `The file is in use by another program, which did not let go within ${PATIENCE_SECONDS} seconds.`;
  const fix = "Close that program. If there is none, check that you may delete the file.";
  return new StrongNameError("write-failed", reason, fix, { path, cause });
}
