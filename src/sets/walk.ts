// Visits each selected file of an input, within archives too, and packs again the archives whose files were changed.
import { Budget, badArchive, type Entry, peek, requireShallow, signatureEntry, unpack } from "../archives/archive.js";
import { looksLikeBundle, mayBeBundle, openBundle } from "../archives/bundle.js";
import type { Codec } from "../archives/codec.js";
import { folderOf, Places } from "../archives/places.js";
import type { Zip, ZipEntry } from "../archives/zip.js";
import type { Repacked, Spool } from "../archives/zip-patch.js";
import { type ByteSource, readBytes, sourceOf } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import type { Lanes } from "../base/lanes.js";
import { MAGIC_SIZE, magicOf, startsLikeProgram } from "../executables/native-image.js";
import type { OpenSibling } from "../strong-name/member-files.js";
import { exactCopyOf, type NewContent } from "../strong-name/outcome.js";
import { Pacer, type Platform } from "./file-set.js";
import { siblingsOf } from "./file-tree.js";
import { entryLocation, type Input, type Location, type Role } from "./location.js";
import { rolesOfEntry, type Selection } from "./selection.js";

const ZIP_MAGIC = 0x04034b50;
const PACKAGE = /\.s?nupkg$/i;
/** A larger entry is worked on by itself, so that lanes do not multiply the memory that it takes. */
const MAX_SHARING_BYTES = 8 * 2 ** 20;
const OPC_SIGNATURE = /^package\/services\/digital-signature\//i;

/** What lies around a file and would not survive its change. Of these, only a NuGet signature can be dropped. */
type Seal = "NuGet signature" | "VSIX signature" | "bundle in a PE file" | "bundle";

export interface SetFile extends Input {
  /** Its name in its folder. */
  readonly name: string;
  /** For an entry, all that it may be called once unpacked. */
  readonly places?: readonly string[];
  readonly source: ByteSource;
  readonly openSibling: OpenSibling;
  readonly seals: readonly Seal[];
  /** It is a single-file app, whose entries come next. */
  readonly isBundle?: boolean;
}

/** New content for a file or for others in its folder, by their names. */
export type Replacements = ReadonlyMap<string, NewContent>;

export interface Walk {
  readonly platform: Platform;
  readonly selection: Selection;
  readonly signal: AbortSignal | undefined;
  /** Without them, one file is worked on at a time. */
  readonly lanes?: Lanes;
}

export interface Visitor extends Walk {
  onFile(file: SetFile): Promise<Replacements | undefined>;
  /** For a NuGet package, after the files in it, and with their changes. */
  onPackage?(file: SetFile, zip: Zip): Promise<Replacements | undefined>;
  /** Where an archive's changed entries wait. By default that is in memory. */
  readonly spool?: Spool | undefined;
  /** The walk goes on with the next file. */
  onFailure(location: Location, error: StrongNameError): void;
}

export function startsLikeZip(source: ByteSource): boolean {
  return magicOf(source) === ZIP_MAGIC;
}

export function isInBundle({ seals }: SetFile): boolean {
  return seals.includes("bundle") || seals.includes("bundle in a PE file");
}

/** The path of another file in its folder, as a report shows it. */
export function siblingLocation({ path, name }: SetFile, sibling: string): string {
  return path.slice(0, path.length - name.length) + sibling;
}

/** `save` is called while the input is still open, since replacements may be views of it. */
export function visitInput(
  input: Input,
  visitor: Visitor,
  save?: (replacements: Replacements, original: ByteSource) => Promise<void>,
): Promise<void> {
  const { path } = input;
  const { tree } = visitor.platform;
  return reportingFailure(input, visitor, () =>
    tree.open(path, async (source) => {
      const file = {
        ...input,
        name: tree.paths.basename(path),
        source,
        openSibling: siblingsOf(tree, path),
        seals: [],
      };
      const replacements = await new Descent(visitor).visit(file, 0);
      await save?.(replacements ?? new Map(), source);
    }),
  );
}

/** A first look at a set, which may add inputs as it goes. The job that follows meets the same failures, and reports them. */
export async function surveyInputs(
  inputs: readonly Input[],
  walk: Walk,
  look: (file: SetFile, input: Input) => void,
): Promise<void> {
  const pacer = new Pacer(walk.platform);
  for (const input of inputs) {
    if (pacer.isDue()) await pacer.pause();
    await visitInput(input, { ...walk, onFailure: () => {}, onFile: async (file) => void look(file, input) });
  }
}

interface Wanted {
  readonly entry: Entry;
  readonly role: Role;
}

/** The way down into one input, all of whose archives share one budget. */
class Descent {
  readonly #visitor: Visitor;
  readonly #budget = new Budget();

  constructor(visitor: Visitor) {
    this.#visitor = visitor;
  }

  async visit(file: SetFile, depth: number): Promise<Replacements | undefined> {
    const visitor = this.#visitor;
    visitor.signal?.throwIfAborted();
    const bundle = visitor.selection.bundles ? openBundle(file.source, this.#budget) : undefined;
    if (!bundle) {
      const isZip = file.role === "archive" || (file.isNamed && startsLikeZip(file.source));
      if (isZip) return this.#visitZip(file, depth);
      return file.role === "bundle" ? undefined : visitor.onFile(file);
    }

    requireShallow(depth);
    const wanted = await this.#wanted(file, bundle.entries);
    if (file.role === "file" || wanted.length > 0) await visitor.onFile({ ...file, role: "file", isBundle: true });
    const seal = bundle.isInPeFile ? "bundle in a PE file" : "bundle";
    await this.#visitEntries(file, new Places(bundle.entries), wanted, [seal], depth);
    return undefined;
  }

  async #visitZip(file: SetFile, depth: number): Promise<Replacements | undefined> {
    requireShallow(depth);
    const codec = await this.#codec();
    const { openZip } = await import("../archives/zip.js");
    const isPackage = [file.name, ...(file.places ?? [])].some((name) => PACKAGE.test(name));
    const zip = await openZip(file.source, { codec, budget: this.#budget, isPackage });
    const entries = [...zip.entries, ...zip.strays];
    const signature = signatureEntry(zip);
    const seals: Seal[] = signature ? ["NuGet signature"] : [];
    if (zip.entries.some(({ name }) => OPC_SIGNATURE.test(name))) seals.push("VSIX signature");

    const changes = await this.#visitEntries(
      file,
      new Places(entries),
      await this.#wanted(file, entries),
      seals,
      depth,
    );
    if (signature && changes.size > 0) changes.set(signature, null);
    const result =
      changes.size > 0 ? await (await import("../archives/zip-patch.js")).patchZip(zip, changes, codec) : zip;
    const whole = isPackage ? await this.#visitor.onPackage?.(file, result) : undefined;
    if (whole?.size) return whole;
    return result === zip ? undefined : new Map([[file.name, exactCopyOf(result.file)]]);
  }

  async #wanted(archive: Location, entries: readonly Entry[]): Promise<Wanted[]> {
    const wanted: Wanted[] = [];
    const selection = this.#visitor.selection.forEntries(entries);
    for (const entry of entries) {
      const [role, second] = rolesOfEntry(selection, archive, entry);
      if (role === "archive" && second === "file")
        throw badArchive(`Its entry "${entry.name}" is an assembly to one tool and an archive to another.`);
      if (role && (role !== "bundle" || (await this.#isBundle(entry)))) wanted.push({ entry, role });
    }
    return wanted;
  }

  /** Nothing but its first bytes is unpacked unless it is a program. One that cannot be read may be a bundle. */
  async #isBundle(entry: Entry): Promise<boolean> {
    if (!entry.content || entry.size < MAGIC_SIZE) return looksLikeBundle(entry.name, entry.size);
    const codec = await this.#codec();
    const start = await peek(entry.content, MAGIC_SIZE, codec);
    if (start && !startsLikeProgram(sourceOf(start))) return false;
    return unpack({ ...entry, conflict: undefined }, codec).then(
      (bytes) => mayBeBundle(sourceOf(bytes)),
      (error: unknown) => error instanceof StrongNameError || Promise.reject(error),
    );
  }

  /** Gives the new content of those that the visitor changed. */
  async #visitEntries(
    archive: SetFile,
    places: Places,
    wanted: readonly Wanted[],
    ownSeals: readonly Seal[],
    depth: number,
  ): Promise<Map<Entry, Repacked | null>> {
    for (const { entry } of wanted) places.requireAlone(entry);
    const codec = await this.#codec();
    const { lanes, spool = sourceOf } = this.#visitor;
    const seals = [...archive.seals, ...ownSeals];
    const changes = new Map<Entry, Repacked | null>();
    const visitEntry = ({ entry, role }: Wanted): Promise<void> => {
      const { path, relativePath, entryName } = entryLocation(archive, entry.name);
      return reportingFailure({ path, relativePath, entryName }, this.#visitor, async () => {
        const source = sourceOf(await unpack(entry, codec));
        const openSibling: OpenSibling = async (name, use) =>
          use(sourceOf(await unpack(places.beside(entry, name), codec)));
        const name = entry.name.slice(folderOf(entry.name).length);
        const file = {
          path,
          relativePath,
          entryName,
          isNamed: false,
          role,
          name,
          places: entry.places,
          source,
          openSibling,
          seals,
        };
        for (const [changed, { file: content, verifies }] of (await this.visit(file, depth + 1)) ?? []) {
          const bytes = readBytes(content);
          if (!verifies(sourceOf(bytes))) throw badArchive("Its new content does not verify.");
          // Nothing in a single-file app is ever changed.
          const target = (changed === name ? entry : places.beside(entry, changed)) as ZipEntry;
          changes.set(target, await (await import("../archives/zip-patch.js")).repack(target, bytes, codec, spool));
        }
      });
    };
    // Archives come in order, since they spend one budget.
    const shares = ({ entry, role }: Wanted): boolean =>
      lanes !== undefined && role === "file" && entry.size <= MAX_SHARING_BYTES;
    await lanes?.forEach(wanted.filter(shares), visitEntry);
    for (const item of wanted) if (!shares(item)) await visitEntry(item);
    return changes;
  }

  #codec(): Promise<Codec> {
    const { platform, lanes } = this.#visitor;
    return platform.loadCodec(lanes !== undefined && lanes.count > 1);
  }
}

async function reportingFailure(location: Location, visitor: Visitor, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    visitor.onFailure(location, error);
  }
}
