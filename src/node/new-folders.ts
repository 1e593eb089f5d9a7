import { existsSync, mkdirSync } from "node:fs";
import { SYSTEM } from "./path-syntax.js";
import { requireUsableName } from "./real-paths.js";
import { fileError, systemCode, translated } from "./system-errors.js";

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
