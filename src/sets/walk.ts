// Visits each selected file of an input, within archives too, and packs again the archives whose files were changed.

import { EntryNames, folderOf } from "../archives/entry-names.js";
import type { Archive, Budget } from "../archives/zip.js";
import { type ByteSource, readBytes, sourceOf } from "../base/byte-source.js";
import { equalBytes, startsWith } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import type { OpenSibling } from "../strong-name/member-files.js";
import { exactCopyOf, type NewContent } from "../strong-name/outcome.js";
import { Pacer, type Platform } from "./file-set.js";
import { siblingsOf } from "./file-tree.js";
import type { Input, Location } from "./location.js";
import { isArchiveName, type Selection } from "./selection.js";

const NUGET_SIGNATURE = ".signature.p7s";
const OPC_SIGNATURE = /^package\/services\/digital-signature\//i;

export interface SetFile extends Input {
  /** Its name in its folder. */
  readonly name: string;
  readonly source: ByteSource;
  readonly openSibling: OpenSibling;
  /** The signatures of the archives around it. A NuGet one is dropped if the file is changed. */
  readonly enclosingSignatures: readonly ("NuGet" | "VSIX")[];
}

/** New content for a file or for others in its folder, by their names. */
export type Replacements = ReadonlyMap<string, NewContent>;

export interface Walk {
  readonly platform: Platform;
  readonly selection: Selection;
  readonly signal: AbortSignal | undefined;
}

export interface Visitor extends Walk {
  onFile(file: SetFile): Promise<Replacements | undefined>;
  /** The walk goes on with the next file. */
  onFailure(location: Location, error: StrongNameError): void;
}

/** The path of another file in its folder, as a report shows it. */
export function siblingLocation({ path, name }: SetFile, sibling: string): string {
  return path.slice(0, -name.length) + sibling;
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
        enclosingSignatures: [],
      };
      const replacements = await visit(file, visitor, 0, undefined);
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

async function visit(
  file: SetFile,
  visitor: Visitor,
  depth: number,
  budget: Budget | undefined,
): Promise<Replacements | undefined> {
  visitor.signal?.throwIfAborted();
  if (!isArchiveName(file.path) && !(file.isNamed && startsLikeZip(file.source))) return visitor.onFile(file);

  const zip = await import("../archives/zip.js");
  const codec = await visitor.platform.loadCodec();
  const left = budget ?? new zip.Budget();
  const archive = await zip.Archive.open(file.source, codec, depth, left);
  const names = new EntryNames(archive.names);
  const locate = (name: string): Location => ({
    path: `${file.path}!${name}`,
    relativePath: `${file.relativePath}!${name}`,
  });
  const selected = archive.names.filter((name) => visitor.selection.takes(locate(name)));
  const clash = selected.find((name) => names.isAmbiguous(name));
  if (clash !== undefined) throw zip.duplicate(clash);

  const enclosingSignatures = [...file.enclosingSignatures, ...signaturesOf(archive)];
  const changes = new Map<string, Uint8Array>();
  for (const entry of selected) {
    await reportingFailure(locate(entry), visitor, async () => {
      const source = sourceOf(await archive.read(entry));
      const openSibling: OpenSibling = async (name, use) =>
        use(sourceOf(await archive.read(names.beside(entry, name))));
      const name = entry.slice(folderOf(entry).length);
      const inner = { ...locate(entry), isNamed: false, name, source, openSibling, enclosingSignatures };
      for (const [changed, { file: content, verifies }] of (await visit(inner, visitor, depth + 1, left)) ?? []) {
        const bytes = readBytes(content);
        if (!verifies(sourceOf(bytes))) throw zip.badArchive("Its new content does not verify.");
        changes.set(names.beside(entry, changed), bytes);
      }
    });
  }
  if (changes.size === 0) return undefined;

  const packed = await archive.rewritten(new Map<string, Uint8Array | null>([...changes, [NUGET_SIGNATURE, null]]));
  const reread = await zip.Archive.open(packed, codec, 0, new zip.Budget());
  for (const [name, bytes] of changes) {
    if (!equalBytes(await reread.read(name), bytes)) throw zip.badArchive("It could not be packed again.");
  }
  return new Map([[file.name, exactCopyOf(packed)]]);
}

async function reportingFailure(location: Location, visitor: Visitor, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    visitor.onFailure(location, error);
  }
}

function startsLikeZip(source: ByteSource): boolean {
  return source.size >= 4 && startsWith(readBytes(source, { offset: 0, size: 4 }), [0x50, 0x4b, 3, 4]);
}

function signaturesOf({ names }: Archive): SetFile["enclosingSignatures"] {
  if (names.some((name) => OPC_SIGNATURE.test(name))) return ["VSIX"];
  return names.includes(NUGET_SIGNATURE) ? ["NuGet"] : [];
}
