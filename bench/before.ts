// The release that the targets for signing are measured against, built from this repository's history.
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { run } from "../test/support/tools.js";

export const BEFORE = "195f71c";

/** Returns its folder. */
export function buildBefore(): string {
  const folder = resolve(".cache", `release-${BEFORE}`);
  if (existsSync(join(folder, "dist/cli/main.js"))) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  run("git", ["archive", "--output", join(folder, "source.tar"), BEFORE]);
  run("tar", ["-xf", "source.tar"], { cwd: folder });
  run("npm", ["ci"], { cwd: folder });
  return folder;
}
