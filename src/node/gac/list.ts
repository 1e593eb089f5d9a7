import { hasCode, unlessMalformed } from "../../base/errors.js";
import { compareText, sameText } from "../../base/text.js";
import { Finder } from "../../binding/finder.js";
import {
  architectureOf,
  type CacheBase,
  type CacheEntry,
  entryName,
  matchingEntries,
  windowsBases,
} from "../../binding/gac.js";
import { compareVersions, type PartialName, parseDisplayName } from "../../binding/identity.js";
import { readModule } from "../../metadata/module.js";
import { platformOf } from "../../pe/platform.js";
import { diskTree, withFile } from "../file-source.js";
import { changeCache, isMidChange } from "./change.js";
import { monoCacheAt } from "./roots.js";
import { type TracedReference, TracedReferences } from "./traced-references.js";

/** An assembly in a cache, as its folders name it. */
export interface GacEntry {
  /** Its display name, which in a cache of Windows ends with the processorArchitecture. */
  readonly fullName: string;
  readonly name: string;
  readonly version: string;
  readonly culture: string;
  readonly token: string;
  /** Of the file that holds its manifest. */
  readonly path: string;
}

export interface ListGacOptions {
  /** A display name, of which each part that is given must match. */
  readonly name?: string;
  /** Also reads the traced references. A cache of Windows gives none. */
  readonly references?: boolean;
}

export interface ListedGacEntry extends GacEntry {
  /** If they were asked for. */
  readonly references?: readonly TracedReference[];
}

/** Sorted, and not verified. `root` holds `mono/gac`, or else `GAC_MSIL` and its like. */
export async function listGac(root: string, options: ListGacOptions = {}): Promise<ListedGacEntry[]> {
  const wanted = options.name === undefined ? undefined : parseDisplayName(options.name);
  const cache = monoCacheAt(root);
  const ofWindows = windowsBases(new Finder(diskTree), root);
  const isMono = ofWindows.length === 0;
  if (isMono && isMidChange(cache)) {
    // A change of nothing waits for the other one, or takes it back. Who may not write sees the cache as it is.
    await changeCache(cache, async () => {}).catch((error: unknown) => {
      if (!hasCode(error, "write-failed")) throw error;
    });
  }
  const entries = await findEntries(isMono ? [{ path: cache.base }] : ofWindows, wanted);
  if (!options.references) return entries;
  const traced = isMono ? new TracedReferences(cache) : undefined;
  return entries.map((entry) => ({ ...entry, references: traced?.of(entry.fullName) ?? [] }));
}

/** @internal */
export async function findEntries(bases: readonly CacheBase[], wanted?: PartialName): Promise<GacEntry[]> {
  const entries: GacEntry[] = [];
  for (const entry of readEntries(bases, wanted).sort(compareEntries)) {
    const asked = wanted?.architecture;
    if (asked === undefined || sameText(asked, entry.architecture ?? (await readArchitecture(entry.path))))
      entries.push(describeEntry(entry));
  }
  return entries;
}

/** @internal */
export function describeEntry(entry: CacheEntry): GacEntry {
  const { name, version, culture, token, path } = entry;
  return { fullName: entryName(entry), name, version, culture, token, path };
}

/** A finder takes a folder that it cannot read for an empty one, which here would be a wrong answer. */
function readEntries(bases: readonly CacheBase[], wanted: PartialName | undefined): CacheEntry[] {
  let failure: unknown;
  const list = (folder: string): string[] => {
    try {
      return diskTree.list(folder);
    } catch (error) {
      if (!hasCode(error, "not-found")) failure ??= error;
      return [];
    }
  };
  const entries = matchingEntries(new Finder({ ...diskTree, list }), bases, wanted);
  if (failure) throw failure;
  return entries;
}

/** For a base that does not tell it. */
function readArchitecture(path: string): Promise<string> {
  return withFile(path, (source) => {
    const module = unlessMalformed(() => readModule(source));
    return module ? architectureOf(platformOf(module.image, module.cliHeader)) : "None";
  });
}

function compareEntries(a: CacheEntry, b: CacheEntry): number {
  return (
    compareText(a.name.toLowerCase(), b.name.toLowerCase()) ||
    compareVersions(a.version, b.version) ||
    compareText(entryName(a), entryName(b))
  );
}
