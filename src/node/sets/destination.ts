// Where a job's results go: over the originals, or into a folder that then holds the whole set.
import { existsSync, mkdirSync, realpathSync, rmdirSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import type { ByteSource } from "../../base/byte-source.js";
import { StrongNameError } from "../../base/errors.js";
import type { Destination, JobOptions } from "../../sets/change-set.js";
import { siblingPath } from "../../sets/file-tree.js";
import type { Input } from "../../sets/location.js";
import type { Replacements } from "../../sets/walk.js";
import { memberNames } from "../../strong-name/member-files.js";
import { exactCopyOf, type NewContent } from "../../strong-name/outcome.js";
import { StagedFile } from "../atomic-write.js";
import { diskTree, withFile } from "../file-source.js";
import { unless, writing } from "../system-errors.js";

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
  readonly #results = new Map<string, Result>();
  readonly #sources = new Map<string, string>();
  readonly #staged = new Set<StagedFile>();
  readonly #newFolders: string[] = [];

  constructor(out: string | undefined) {
    // It is what an unset variable leaves, and it would mean the current folder.
    if (out === "")
      throw new StrongNameError("invalid-argument", "The output folder's name is empty.", "Name a folder.");
    this.#out = out;
  }

  /** Leaves out a second link to one file, or the results of an earlier run that lie within the set. */
  distinct(inputs: readonly Input[]): Input[] {
    const out = this.#out;
    if (out !== undefined) {
      const isResult = (input: Input): boolean =>
        !input.isNamed && isWithin(out, input.path) && !isWithin(out, input.path.slice(0, -input.relativePath.length));
      return inputs.filter((input) => !isResult(input));
    }
    const realPaths = inputs.map(({ path }) => (existsSync(path) ? realpathSync.native(path) : path));
    const firstOf = new Map(realPaths.map((real, index) => [real, index] as const).toReversed());
    return inputs.filter((_, index) => firstOf.get(realPaths[index] ?? "") === index);
  }

  /** Refuses a second file for one place. */
  reserve(input: Input, name = basename(input.path)): { from: string; target: string } {
    const from = siblingPath(diskTree, input.path, name);
    const target = this.#out === undefined ? from : join(this.#out, dirname(input.relativePath), basename(from));
    const first = this.#sources.get(resolve(target)) ?? from;
    this.#sources.set(resolve(target), first);
    if (resolve(first) === resolve(from)) return { from, target };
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

  commit(): void {
    StagedFile.commitAll([...this.#staged]);
    this.#newFolders.length = 0;
  }

  discard(): void {
    for (const file of this.#staged) file.discard();
    for (const folder of this.#newFolders.toReversed()) unless(["ENOTEMPTY", "ENOENT"], () => rmdirSync(folder));
  }

  /** A member file may come twice: mended with its assembly, and as a mere copy. */
  async #put(input: Input, name: string, { file, verifies }: NewContent, isCopy: boolean): Promise<void> {
    const { from, target } = this.reserve(input, name);
    const earlier = this.#results.get(resolve(target));
    if (earlier && (isCopy || !earlier.isCopy)) return;
    this.#makeFolder(dirname(target));
    const staged = StagedFile.create(target, file, { check: verifies, modeOf: from });
    this.#results.set(resolve(target), { isCopy, staged });
    this.#staged.add(await staged);
    if (!earlier) return;
    const copy = await earlier.staged;
    copy.discard();
    this.#staged.delete(copy);
  }

  #makeFolder(folder: string): void {
    if (existsSync(folder)) return;
    this.#makeFolder(dirname(folder));
    writing(folder, () => mkdirSync(folder));
    this.#newFolders.push(folder);
  }
}

function isWithin(folder: string, path: string): boolean {
  return (resolve(path) + sep).startsWith(resolve(folder) + sep);
}
