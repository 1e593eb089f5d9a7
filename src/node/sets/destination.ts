// Where a job's results go: over the originals, or into a folder that then holds the whole set.
import { existsSync } from "node:fs";
import type { ByteSource } from "../../base/byte-source.js";
import { StrongNameError } from "../../base/errors.js";
import type { Destination, JobOptions } from "../../sets/change-set.js";
import { siblingPath } from "../../sets/file-tree.js";
import { byPath, type Input } from "../../sets/location.js";
import type { Replacements } from "../../sets/walk.js";
import { memberNames } from "../../strong-name/member-files.js";
import { exactCopyOf, type NewContent } from "../../strong-name/outcome.js";
import { StagedFile } from "../atomic-write.js";
import { diskTree, withFile } from "../file-source.js";
import { NewFolders } from "../new-folders.js";
import { isWithin, SYSTEM } from "../path-syntax.js";
import { join, PathMap, realFolder, realPath } from "../real-paths.js";
import { attempt } from "../system-errors.js";
import { DiskSpool } from "./spool.js";

const { basename, dirname } = SYSTEM;

/** Each keeps its file open. */
const MAX_FLUSHING = 16;

export interface ChangeOptions extends JobOptions {
  /** Writes the whole set to this folder, and leaves the originals alone. */
  readonly out?: string;
}

interface Result {
  readonly isCopy: boolean;
  readonly staged: Promise<StagedFile>;
}

/** @internal */
export class DiskDestination implements Destination {
  readonly #out: string | undefined;
  readonly #results = new PathMap<Result>();
  /** By target. */
  readonly #sources = new PathMap<string>();
  readonly #staged = new Set<StagedFile>();
  readonly #flushes: { readonly input: Input; readonly flushed: Promise<unknown> }[] = [];
  readonly #newFolders = new NewFolders();

  constructor(out: string | undefined) {
    this.#out = out === undefined ? out : requireFolderName(out);
  }

  /** Leaves out a second link to one file, or the results of an earlier run that lie within the set. */
  distinct(inputs: readonly Input[]): Input[] {
    const out = this.#out;
    if (out !== undefined) {
      const results = realFolder(out);
      const isResult = ({ path, relativePath, isNamed }: Input): boolean =>
        !isNamed &&
        isWithin(results, realFolder(dirname(path))) &&
        !isWithin(results, realFolder(path.slice(0, path.length - relativePath.length) || "."));
      return inputs.filter((input) => !isResult(input));
    }
    const byRealPath = new PathMap<Input>();
    return inputs.filter((input) => {
      const real = attempt(() => realPath(input.path)) ?? input.path;
      if (byRealPath.get(real)) return false;
      byRealPath.set(real, input);
      return true;
    });
  }

  claim(inputs: readonly Input[]): void {
    if (this.#out === undefined) return;
    for (const input of inputs) {
      const target = join(this.#out, dirname(input.relativePath), basename(input.path));
      if (this.#sources.get(target) === undefined) this.#sources.set(target, input.path);
    }
  }

  spoolFor(input: Input): DiskSpool {
    return new DiskSpool(() => this.#newFolders.makeFor(this.reserve(input).target));
  }

  /** Refuses a second file for one place. */
  reserve(input: Input, name = basename(input.path)): { from: string; target: string } {
    const from = siblingPath(diskTree, input.path, name);
    const target = this.#out === undefined ? from : join(this.#out, dirname(input.relativePath), basename(from));
    const first = this.#sources.get(target) ?? from;
    this.#sources.set(target, first);
    if (first === from || sameEntry(first, from)) return { from, target };
    const fix = "Name their common folder, or sign them in two runs.";
    throw new StrongNameError("write-failed", `Both ${first} and ${from} would be written to it.`, fix, {
      path: target,
    });
  }

  async stage(input: Input, replacements: Replacements, original: ByteSource): Promise<void> {
    for (const [name, content] of replacements) await this.#put(input, name, content, false);
    if (this.#out === undefined) return;
    await this.#put(input, basename(input.path), exactCopyOf(original), true);
    for (const name of memberNames(original).filter((member) =>
      existsSync(siblingPath(diskTree, input.path, member)),
    )) {
      await withFile(siblingPath(diskTree, input.path, name), (member) =>
        this.#put(input, name, exactCopyOf(member), true),
      );
    }
  }

  async settle(onFailure: (input: Input, error: StrongNameError) => void): Promise<void> {
    const flushes = this.#flushes.splice(0);
    const errors = await Promise.all(flushes.map(({ flushed }) => flushed));
    for (const [index, { input }] of flushes.entries()) {
      const error = errors[index];
      if (error instanceof StrongNameError) onFailure(input, error);
      else if (error) throw error;
    }
  }

  commit(): void {
    StagedFile.commitAll([...this.#staged].sort(byPath));
    this.#newFolders.keep();
  }

  discard(): void {
    StagedFile.discardAll(this.#staged);
    this.#newFolders.remove();
  }

  /** A member file may come twice: mended with its assembly, and as a mere copy. */
  async #put(input: Input, name: string, { file, verifies }: NewContent, isCopy: boolean): Promise<void> {
    const { from, target } = this.reserve(input, name);
    const earlier = this.#results.get(target);
    if (earlier && (isCopy || !earlier.isCopy)) return;
    const staged = StagedFile.start(this.#newFolders.makeFor(target), file, { check: verifies, modeOf: from });
    this.#results.set(target, { isCopy, staged });
    const started = await staged;
    this.#staged.add(started);
    this.#flushes.push({ input, flushed: started.flushed });
    await this.#flushes.at(-MAX_FLUSHING)?.flushed;
    if (!earlier) return;
    const copy = await earlier.staged;
    copy.discard();
    this.#staged.delete(copy);
  }
}

/** @internal An empty one is what an unset variable leaves, and it would mean the current folder. */
export function requireFolderName(name: string): string {
  if (name !== "") return name;
  throw new StrongNameError("invalid-argument", "The output folder's name is empty.", "Name a folder.");
}

function sameEntry(a: string, b: string): boolean {
  const seen = new PathMap<true>();
  seen.set(a, true);
  return seen.get(b) ?? false;
}
