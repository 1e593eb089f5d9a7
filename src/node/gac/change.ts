// A change to Mono's cache is all or nothing. Under a lock, what is new is staged, and the renames that put it in place
// are written to a journal before the first is made. After a failure or a kill, the journal says what to rename back.
import * as fs from "node:fs";
import { relative } from "node:path";
import { sourceOf } from "../../base/byte-source.js";
import { StrongNameError } from "../../base/errors.js";
import { StagedFile, stagingFolders } from "../atomic-write.js";
import { cleanUp, patiently } from "../busy-files.js";
import { makeFolders } from "../new-folders.js";
import { isWithin, SYSTEM } from "../path-syntax.js";
import { flush } from "../replace-all.js";
import { requireSmall } from "../small-file.js";
import { withLock } from "../stores/lock.js";
import { asList, asObject, asText, encodeStored, readStored, type StoredFormat } from "../stores/versioned-json.js";
import { attempt, reading, unless, writing } from "../system-errors.js";
import type { MonoCache } from "./roots.js";

const { dirname, join } = SYSTEM;

/** The base has one of its own, since it may be another file system. Nothing in it looks like an entry. */
export const STAGING_FOLDER = ".sn-staging";

interface Move {
  readonly from: string;
  readonly to: string;
}

export async function changeCache<T>(cache: MonoCache, plan: (change: CacheChange) => Promise<T>): Promise<T> {
  makeFolders(cache.base, {});
  return withLock(cache.base, async () => {
    takeBack(cache);
    try {
      for (const folder of stagingOf(cache)) stagingFolders.add(folder);
      const change = new CacheChange(cache);
      const result = await plan(change);
      await change.commit();
      return result;
    } finally {
      for (const folder of stagingOf(cache)) stagingFolders.delete(folder);
      if (!isMidChange(cache)) cleanUp(stagingOf(cache));
    }
  });
}

/** Another process is renaming, or was killed while it did. */
export function isMidChange(cache: MonoCache): boolean {
  return fs.existsSync(journalOf(cache));
}

/** Of a link itself, and not of what it points to. */
export function lookAt(path: string): fs.Stats | undefined {
  return reading(path, () => unless(["ENOENT", "ENOTDIR"], () => fs.lstatSync(path)));
}

export class CacheChange {
  readonly cache: MonoCache;
  readonly #moves: Move[] = [];
  readonly #run = Math.random().toString(36).slice(2);
  #stagedCount = 0;

  constructor(cache: MonoCache) {
    this.cache = cache;
  }

  /** A free path, from which a rename can reach `target`. */
  stagingFor(target: string): string {
    const { home, base } = this.cache;
    const folder = join(isWithin(base, target) ? base : home, STAGING_FOLDER, this.#run);
    makeFolders(folder, {});
    return join(folder, `${this.#stagedCount++}`);
  }

  /** Nothing is at `target`, or it has been removed. */
  add(staged: string, target: string): void {
    requireNoLinkAbove(this.cache, target);
    this.#moves.push({ from: staged, to: target });
  }

  replace(staged: string, target: string): void {
    this.remove(target);
    this.add(staged, target);
  }

  /** Stages a stored file, which must never grow beyond what can be read again. */
  async stageStored<T>(target: string, value: T, format: StoredFormat<T>): Promise<string> {
    const staged = this.stagingFor(target);
    (await StagedFile.create(staged, requireSmall(sourceOf(encodeStored(value, format)), target))).commit();
    return staged;
  }

  remove(target: string): void {
    requireNoLinkAbove(this.cache, target);
    if (lookAt(target)) this.#moves.push({ from: target, to: this.stagingFor(target) });
  }

  async commit(): Promise<void> {
    const moves = this.#moves;
    if (moves.length === 0) return;
    const journal = journalOf(this.cache);
    const staged = await this.stageStored(journal, moves, journalFormat(this.cache));
    // From here on, no handler of a signal runs until all is done or undone.
    writing(journal, () => patiently(() => fs.renameSync(staged, journal)));
    flush(this.cache.home, "r");
    try {
      for (const [index, move] of moves.entries()) this.#make(move, moves[index + 1]);
      closeJournal(this.cache, moves);
    } catch (error) {
      takeBack(this.cache);
      throw error;
    }
  }

  #make({ from, to }: Move, next: Move | undefined): void {
    // A file that is about to be replaced stays in place until then, so that a reader never misses it.
    if (next?.to === from && lookAt(from)?.isFile() && attempt(() => fs.linkSync(from, to) ?? true)) return;
    makeFolders(dirname(to), {});
    writing(to.includes(STAGING_FOLDER) ? from : to, () => patiently(() => fs.renameSync(from, to)));
  }
}

/** Undoes a change that did not end. It can itself be killed and run again. */
function takeBack(cache: MonoCache): void {
  const moves = readStored(journalOf(cache), journalFormat(cache));
  for (const { from, to } of moves?.toReversed() ?? []) {
    for (const path of [from, to]) requireNoLinkAbove(cache, path);
    // If someone has deleted the staging folder, a file that is gone from it need not have been moved.
    const wasMade = lookAt(to) && !lookAt(from) && lookAt(dirname(from));
    if (wasMade) writing(from, () => patiently(() => fs.renameSync(to, from)));
  }
  if (moves) closeJournal(cache, moves);
  cleanUp(stagingOf(cache));
}

function closeJournal(cache: MonoCache, moves: readonly Move[]): void {
  const paths = moves.flatMap(({ from, to }) => [from, to]);
  const folders = new Set(paths.flatMap((path) => foldersAbove(cache, path)));
  for (const folder of [...folders, cache.base, cache.home]) flush(folder, "r");
  const journal = journalOf(cache);
  writing(journal, () => patiently(() => fs.unlinkSync(journal)));
  flush(cache.home, "r");
  // Only an empty folder can go this way.
  for (const folder of [...folders].sort().reverse()) attempt(() => fs.rmdirSync(folder));
}

/** The cache as a whole may be a link. One inside it could lead anywhere. */
export function requireNoLinkAbove(cache: MonoCache, path: string): void {
  const link = foldersAbove(cache, path).find((folder) => lookAt(folder)?.isSymbolicLink());
  if (link === undefined) return;
  const reason = "It is a symbolic link, and sn changes nothing through one.";
  throw new StrongNameError("write-failed", reason, "Remove the link, or put a folder in its place.", { path: link });
}

function foldersAbove(cache: MonoCache, path: string): string[] {
  const folder = dirname(path);
  return folder === cache.base || folder === cache.home ? [] : [folder, ...foldersAbove(cache, folder)];
}

function stagingOf({ home, base }: MonoCache): string[] {
  return [home, base].map((folder) => join(folder, STAGING_FOLDER));
}

function journalOf({ base }: MonoCache): string {
  return `${base}.journal.json`;
}

function journalFormat({ home }: MonoCache): StoredFormat<readonly Move[]> {
  const isInside = (path: string): boolean => isWithin(home, dirname(join(home, path)));
  const decoded = (path: unknown): string => SYSTEM.absolute(join(home, asText(path, isInside)));
  return {
    name: "GAC journal",
    version: 1,
    decode: ({ moves }) =>
      asList(moves)
        .map(asObject)
        .map(({ from, to }) => ({ from: decoded(from), to: decoded(to) })),
    encode: (moves) => ({
      moves: moves.map(({ from, to }) => ({ from: relative(home, from), to: relative(home, to) })),
    }),
  };
}
