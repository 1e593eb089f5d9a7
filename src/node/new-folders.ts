import { existsSync, mkdirSync, rmdirSync } from "node:fs";
import { SYSTEM } from "./path-syntax.js";
import { requireUsableName } from "./real-paths.js";
import { attempt, fileError, systemCode, translated } from "./system-errors.js";

const unsettled = new Set<NewFolders>();

/** The folders that a job has made for its results. They go again unless it succeeds. */
export class NewFolders {
  readonly #made: string[] = [];

  /** For a process that is about to end. */
  static removeAll(): void {
    for (const folders of unsettled) folders.remove();
  }

  makeFor(file: string): string {
    unsettled.add(this);
    makeFolders(SYSTEM.dirname(file), { onMade: (folder) => this.#made.push(folder) });
    return file;
  }

  keep(): void {
    this.#made.length = 0;
    unsettled.delete(this);
  }

  /** Only those that are empty. */
  remove(): void {
    for (const folder of this.#made.toReversed()) attempt(() => rmdirSync(folder));
    this.keep();
  }
}

/** Makes a folder and those above it. Node's own recursion never ends on a drive that is not there. */
export function makeFolders(
  path: string,
  { mode, onMade }: { mode?: number; onMade?: (folder: string) => void },
): void {
  const missing: string[] = [];
  for (let folder = path; !existsSync(SYSTEM.openable(folder)); folder = SYSTEM.dirname(folder)) {
    if (SYSTEM.dirname(folder) === folder) throw fileError("write-failed", path, "ENOENT");
    requireUsableName(folder);
    missing.unshift(folder);
  }
  for (const folder of missing) {
    try {
      mkdirSync(folder, { mode });
      onMade?.(folder);
    } catch (error) {
      // Another process may have been first.
      if (systemCode(error) !== "EEXIST" || !existsSync(folder)) throw translated("write-failed", folder, error);
    }
  }
}
