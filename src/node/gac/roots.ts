// Where a cache is. A root is what Mono's `-root` names: the folder above `mono/gac`, or one with the bases of Windows.
import { statSync } from "node:fs";
import { delimiter } from "node:path";
import { StrongNameError } from "../../base/errors.js";
import { Finder } from "../../binding/finder.js";
import { MONO_LAYOUT, WINDOWS_ROOTS, windowsBases } from "../../binding/gac.js";
import { diskTree } from "../file-source.js";
import { SYSTEM } from "../path-syntax.js";
import { join, realFolder, realPath } from "../real-paths.js";
import { attempt, fileError } from "../system-errors.js";

const EXECUTABLE = 0o111;

/** Both paths are absolute. */
export interface MonoCache {
  /** It also holds the folders of packages, and the files that sn keeps. */
  readonly home: string;
  readonly base: string;
}

export function rootOfPrefix(prefix: string): string {
  return SYSTEM.basename(prefix) === MONO_LAYOUT.root ? prefix : join(prefix, MONO_LAYOUT.root);
}

/** That of the first `mono` on a search path. */
export function rootOfMono(searchPath: string): string {
  const program = searchPath
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, "mono"))
    .find((path) => {
      const stats = attempt(() => statSync(path));
      return stats?.isFile() && stats.mode & EXECUTABLE;
    });
  if (program !== undefined) return join(SYSTEM.dirname(SYSTEM.dirname(realPath(program))), MONO_LAYOUT.root);
  const fix = "Install Mono, or name a cache with -root or -gacdir.";
  throw new StrongNameError("not-found", "There is no mono on the PATH, and so no cache to use.", fix);
}

export function rootsOfWindows(): string[] {
  return WINDOWS_ROOTS.map((root) => join(process.env.windir || process.env.SystemRoot || "C:\\Windows", root));
}

export function monoCacheAt(root: string): MonoCache {
  if (typeof root !== "string" || root === "")
    throw new StrongNameError("invalid-argument", "The root is missing.", "Name the folder that holds mono/gac.");
  if (attempt(() => statSync(root))?.isDirectory() === false) throw fileError("read-failed", root, "ENOTDIR");
  const home = realFolder(join(root, MONO_LAYOUT.home));
  return { home, base: join(home, MONO_LAYOUT.base) };
}

export function writableCacheAt(root: string): MonoCache {
  const cache = monoCacheAt(root);
  const [base] = windowsBases(new Finder(diskTree), root);
  if (base) throw windowsIsReadOnly(base.path);
  if (/[\\/]GAC_(MSIL|32|64)[\\/]/i.test(cache.home)) throw windowsIsReadOnly(root);
  return cache;
}

export function windowsIsReadOnly(path?: string): StrongNameError {
  const fix = "Change it with Microsoft's gacutil or an installer. For Mono's, give -root the folder above mono/gac.";
  return new StrongNameError("invalid-argument", "This is a cache of Windows, which sn only reads.", fix, { path });
}
