// The machine's registry, through reg.exe with a list of arguments and no shell.
import { spawnSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { StrongNameError } from "../../base/errors.js";
import { cleanUp } from "../busy-files.js";
import { readSmallFile } from "../small-file.js";
import { writing } from "../system-errors.js";
import { decodeRegFile, type ExportedKey, encodeRegFile, type RegistryChange, VIEWS } from "./reg-file.js";

const FILE = "sn.reg";
const PATH_IN_ERRORS = VIEWS[0];

/** The key and all below it, from the 64-bit view and then the 32-bit one. A missing key gives nothing. */
export function readRegistry(key: readonly string[]): ExportedKey[] {
  return VIEWS.flatMap((view) =>
    inScratchFolder((folder) => {
      if (reg(folder, "export", [view, ...key].join("\\"), FILE, "/y")) {
        return decodeRegFile(readSmallFile(join(folder, FILE)));
      }
      // Every failure has exit code 1, so a key that is always there tells a missing one from a refusal.
      if (reg(folder, "query", VIEWS[0])) return [];
      const fix = "Check that a policy does not forbid the registry tools.";
      throw new StrongNameError("read-failed", "reg.exe could not read it.", fix, { path: PATH_IN_ERRORS });
    }),
  );
}

/** One import makes all the changes, in both views. */
export function changeRegistry(changes: readonly RegistryChange[]): void {
  inScratchFolder((folder) => {
    const path = join(folder, FILE);
    writing(path, () => writeFileSync(path, encodeRegFile(changes)));
    if (reg(folder, "import", FILE)) return;
    const fix = "Run sn as an administrator.";
    throw new StrongNameError("write-failed", "reg.exe could not change it.", fix, { path: PATH_IN_ERRORS });
  });
}

function reg(folder: string, ...args: string[]): boolean {
  // By its full path, because Windows would look in the current folder first.
  const program = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "reg.exe");
  return spawnSync(program, [...args, "/reg:64"], { cwd: folder, stdio: "ignore", windowsHide: true }).status === 0;
}

function inScratchFolder<T>(work: (folder: string) => T): T {
  const folder = writing(tmpdir(), () => mkdtempSync(join(tmpdir(), "sn-")));
  try {
    return work(folder);
  } finally {
    cleanUp([folder]);
  }
}
