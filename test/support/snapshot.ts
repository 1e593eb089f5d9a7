import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./paths.js";
import { scratchFolder } from "./sandbox.js";
import { run } from "./tools.js";

/** The working tree as a repository of its own, so that building it does not disturb the other tests. */
export function snapshot() {
  const cwd = scratchFolder();
  const names = run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: ROOT }).split("\0");
  for (const name of names) if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(cwd, name));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Snapshot"]]) run("git", args, { cwd });
  return cwd;
}
