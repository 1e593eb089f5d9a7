// Where a build puts the references that it must change: it may not touch them, and has no use for copies of the rest.
import { existsSync, rmdirSync, rmSync } from "node:fs";
import { type ByteSource, sameContent, sourceOf } from "../../base/byte-source.js";
import { encodeUtf8, toHex } from "../../base/encodings.js";
import { StrongNameError } from "../../base/errors.js";
import { linesOf } from "../../base/text.js";
import { hashBytes } from "../../crypto/hash.js";
import type { Destination } from "../../sets/change-set.js";
import { siblingPath } from "../../sets/file-tree.js";
import type { Input } from "../../sets/location.js";
import type { Replacements } from "../../sets/walk.js";
import { memberNames } from "../../strong-name/member-files.js";
import { exactCopyOf, type NewContent } from "../../strong-name/outcome.js";
import { StagedFile } from "../atomic-write.js";
import { diskTree, withFile } from "../file-source.js";
import { NewFolders } from "../new-folders.js";
import { SYSTEM } from "../path-syntax.js";
import { join } from "../real-paths.js";
import { readTextFile } from "../small-file.js";
import { attempt } from "../system-errors.js";
import { requireFolderName } from "./destination.js";

const { absolute, basename, dirname } = SYSTEM;

const INDEX = "copies.txt";
const HEADER = "strongname copies 1";
/** A debugger, the trimmer and an IDE look for these beside the assembly. */
const COMPANIONS = [".pdb", ".xml"];
const PLACE = /^[0-9a-f]{12}\/[^/\\]+$/;

/** @internal */
export class Copies implements Destination {
  readonly #folder: string;
  /** The originals, by the place of their copy in the folder. */
  readonly #originals = new Map<string, string>();
  readonly #staged: StagedFile[] = [];
  readonly #newFolders = new NewFolders();

  constructor(folder: string) {
    this.#folder = requireFolderName(folder);
  }

  /** A build names all of its references, so a native file among them is no mistake. */
  distinct(inputs: readonly Input[]): Input[] {
    return inputs.map((input) => ({ ...input, isNamed: false }));
  }

  async stage({ path }: Input, replacements: Replacements, original: ByteSource): Promise<void> {
    if (replacements.size === 0) return;
    const beside = (name: string): string => siblingPath(diskTree, path, name);
    for (const [name, content] of replacements) await this.#put(beside(name), content);
    const companions = COMPANIONS.map((extension) => basename(path).replace(/(\.[^.]*)?$/, extension));
    for (const from of [...memberNames(original), ...companions].map(beside).filter((file) => existsSync(file)))
      await withFile(from, (source) => this.#put(from, exactCopyOf(source)));
  }

  /** Call it even if nothing changed: the index must then be empty. */
  async finish(): Promise<void> {
    const earlier = this.#earlierPlaces();
    const lines = [...this.#originals].map(([place, original]) => `${place}\t${original}\n`).sort();
    await this.#write(INDEX, exactCopyOf(sourceOf(encodeUtf8([`${HEADER}\n`, ...lines].join("")))));
    StagedFile.commitAll(this.#staged);
    this.#newFolders.keep();
    for (const path of earlier
      .filter((place) => !this.#originals.has(place))
      .map((place) => join(this.#folder, place))) {
      attempt(() => rmSync(path));
      attempt(() => rmdirSync(dirname(path)));
    }
  }

  abandon(): void {
    StagedFile.discardAll(this.#staged);
    this.#newFolders.remove();
  }

  /** `ref/A.dll` and `lib/A.dll` have one name, so each folder of originals gets one of its own. */
  async #put(from: string, content: NewContent): Promise<void> {
    const original = absolute(from);
    if (/[\t\r\n]/.test(original)) {
      const reason = `Its path has a tab or a line break, which ${INDEX} cannot hold.`;
      throw new StrongNameError("write-failed", reason, "Rename it.", { path: from });
    }
    const place = `${toHex(hashBytes("sha256", encodeUtf8(dirname(original)))).slice(0, 12)}/${basename(original)}`;
    if (this.#originals.has(place)) return;
    this.#originals.set(place, original);
    await this.#write(place, content);
  }

  /** A copy that is right already keeps its time, or all that uses it would be built again. */
  async #write(place: string, { file, verifies }: NewContent): Promise<void> {
    const target = join(this.#folder, place);
    if (existsSync(target) && (await withFile(target, (old) => sameContent(old, file)))) return;
    this.#staged.push(await StagedFile.create(this.#newFolders.makeFor(target), file, { check: verifies }));
  }

  #earlierPlaces(): string[] {
    const path = join(this.#folder, INDEX);
    if (!existsSync(path)) return [];
    const [header, ...lines] = linesOf(readTextFile(path));
    if (header?.trim() === HEADER)
      return lines.map((line) => line.split("\t")[0] ?? "").filter((place) => PLACE.test(place));
    const reason = "It is not a list of copies that this release of sn wrote.";
    throw new StrongNameError("already-exists", reason, "Delete it, or name another folder.", { path });
  }
}
