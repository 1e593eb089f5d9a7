// Mono's `-package`: a folder beside the cache with a link to each assembly, for compilers to reference.
import { readlinkSync, symlinkSync } from "node:fs";
import { relative, resolve } from "node:path";
import { StrongNameError } from "../../base/errors.js";
import { sameText } from "../../base/text.js";
import { SYSTEM } from "../path-syntax.js";
import { attempt, writing } from "../system-errors.js";
import { type CacheChange, lookAt, requireNoLinkAbove } from "./change.js";
import { isPlainName } from "./names.js";
import type { MonoCache } from "./roots.js";

const { basename, dirname, join } = SYSTEM;

/** As in Mono, a package may lie deeper, such as `xbuild/14.0`. */
export function packageFolder(cache: MonoCache, name: string | undefined): string | undefined {
  if (name === undefined) return undefined;
  const parts = String(name).replace(/\/$/, "").split("/");
  // The lock, the journal and the references are named after the base.
  const isTaken = sameText(parts[0]?.split(".")[0] ?? "", basename(cache.base));
  if (!isTaken && parts.every(isPlainName)) return join(cache.home, ...parts);
  const fix = "Name a folder below mono, other than gac: my-package or my/package.";
  throw new StrongNameError("invalid-argument", `"${name}" cannot be the name of a package.`, fix);
}

/** Of two manifests with one file name, the later gets the link. */
export function addLinks(change: CacheChange, folder: string, manifests: readonly string[], force: boolean): void {
  for (const [link, manifest] of new Map(manifests.map((path) => [join(folder, basename(path)), path]))) {
    requireNoLinkAbove(change.cache, link);
    if (leadsTo(link, manifest)) continue;
    const old = lookAt(link);
    if (old && !old.isSymbolicLink() && !(force && old.isFile())) {
      const fix = old.isFile() ? "Add /f to replace it." : "Remove it, or name another package.";
      throw new StrongNameError("already-exists", "It is in the way of the package's link.", fix, { path: link });
    }
    const staged = change.stagingFor(link);
    writing(link, () => symlinkSync(relative(folder, manifest), staged, "file"));
    change.replace(staged, link);
  }
}

/** A link to another version stays. */
export function removeLink(change: CacheChange, folder: string, manifest: string): void {
  const link = join(folder, basename(manifest));
  if (leadsTo(link, manifest)) change.remove(link);
}

function leadsTo(link: string, manifest: string): boolean {
  return attempt(() => resolve(dirname(link), readlinkSync(link))) === manifest;
}
