import { requireList } from "../../base/errors.js";
import { parseDisplayName } from "../../binding/identity.js";
import { diskTree } from "../file-source.js";
import { SYSTEM } from "../path-syntax.js";
import { type CacheChange, changeCache, lookAt } from "./change.js";
import { findEntries, type GacEntry } from "./list.js";
import { packageFolder, removeLink } from "./package-links.js";
import { writableCacheAt } from "./roots.js";
import { requireSoundReference, type TracedReference, TracedReferences } from "./traced-references.js";

export interface UninstallFromGacOptions {
  /** Removes an entry whatever references it has. */
  readonly force?: boolean;
  /** Drops this reference, and the entry only if that was its last. */
  readonly reference?: TracedReference;
  /** Also removes the entry's link from `mono/<package>`. */
  readonly package?: string;
}

export interface GacRemoval extends GacEntry {
  /** It is kept if it has references left, or never had the one that was to be dropped. */
  readonly action: "removed" | "kept";
  /** Those that are left. */
  readonly references: readonly TracedReference[];
}

/** Removes every match of each display name from `root/mono/gac`. If it rejects, nothing is removed. */
export async function uninstallFromGac(
  root: string,
  names: readonly string[],
  options: UninstallFromGacOptions = {},
): Promise<GacRemoval[]> {
  const { force, reference } = options;
  const wanted = requireList("names", names).map(parseDisplayName);
  requireSoundReference(reference);
  const cache = writableCacheAt(root);
  const links = packageFolder(cache, options.package);
  if (!lookAt(cache.base)) return [];

  return changeCache(cache, async (change) => {
    const matches = new Map<string, GacEntry>();
    for (const name of wanted)
      for (const entry of await findEntries([{ path: cache.base }], name)) matches.set(entry.path, entry);

    const traced = new TracedReferences(cache);
    const removals = [...matches.values()].map((entry): GacRemoval => {
      if (force) traced.drop(entry.fullName);
      const isReleased = force || !reference || traced.drop(entry.fullName, reference);
      const references = traced.of(entry.fullName);
      if (!isReleased || references.length > 0) return { ...entry, action: "kept", references };
      if (links !== undefined) removeLink(change, links, entry.path);
      removeEntry(change, entry.path);
      return { ...entry, action: "removed", references };
    });
    await traced.saveWith(change);
    return removals;
  });
}

/**
 * @internal Without its manifest a folder is no entry, so that goes first. The folder is not renamed as a whole,
 * because a container cannot do that to one from an earlier layer of its image.
 */
export function removeEntry(change: CacheChange, manifest: string): void {
  const folder = SYSTEM.dirname(manifest);
  const paths = lookAt(folder)?.isSymbolicLink()
    ? [folder]
    : [manifest, ...diskTree.list(folder).map((name) => SYSTEM.join(folder, name))];
  for (const path of new Set(paths)) change.remove(path);
}
