// Finds the libraries that one imports, and the assemblies for them, with no registry.
import { sourceOf } from "../base/byte-source.js";
import type { NamedFile } from "../base/bytes.js";
import { fileNameOf, isPlainFileName, sameText, stemOf } from "../base/text.js";
import { publicKeyOf } from "../strong-name/new-assembly.js";
import { openTypeLibrary, soundTypeLibrariesIn, typeLibrariesIn } from "../type-libraries/find.js";
import type { LibraryIdentity, LibraryImport, TypeLibrary } from "../type-libraries/model.js";
import { CUSTOM } from "./custom-data.js";
import { InteropAssembly } from "./interop-assembly.js";
import { Library, type LibrarySource } from "./library.js";
import { failingAs, refusal } from "./messages.js";
import type { ImportOptions } from "./options.js";
import { STDOLE, STDOLE_ASSEMBLY, STDOLE_GUID } from "./stdole.js";

interface Found {
  readonly path: string;
  readonly model: TypeLibrary;
}

/** A library that is to become an assembly. */
export interface Output {
  readonly library: Library;
  readonly fileName: string;
}

const MAX_LIBRARIES = 256;

export class Libraries {
  /** The first is the input. Another is added when one of its types is needed. */
  readonly outputs: Output[] = [];
  readonly #options: ImportOptions;
  /** Each by its library's GUID. */
  readonly #found = new Map<string, Found | undefined>();
  readonly #assemblies = new Map<string, InteropAssembly>();
  readonly #opened = new Map<string, Library>();

  private constructor(options: ImportOptions) {
    this.#options = options;
    for (const file of options.references ?? []) {
      const assembly = failingAs("failed", file.path, () => new InteropAssembly(file));
      this.#assemblies.set(assembly.outline.guid, assembly);
    }
  }

  static async open(input: NamedFile, options: ImportOptions): Promise<Libraries> {
    const libraries = new Libraries(options);
    const { path } = input;
    const model = failingAs("not-a-library", path, () => openTypeLibrary(sourceOf(input.bytes), options.resource));
    const outName = options.out === undefined ? undefined : fileNameOf(options.out);
    const namespace = options.namespace ?? managedName(model) ?? (outName === undefined ? model.name : stemOf(outName));
    libraries.#addOutput({ path, model }, { fileName: outName, namespace, version: options.version });
    await libraries.#search({ path, model }, input);
    return libraries;
  }

  /** A library that is not found is an error only when one of its types is needed. */
  async #search(first: Found, input: NamedFile): Promise<void> {
    const given = (this.#options.libraries ?? []).flatMap(({ path, bytes }) =>
      failingAs("not-a-library", path, () => {
        const all = [...typeLibrariesIn(sourceOf(bytes)).values()].map((read) => read());
        return (all.length > 0 ? all : [openTypeLibrary(sourceOf(bytes))]).map((model) => ({ path, model }));
      }),
    );
    this.#found.set(first.model.guid, first).set(STDOLE_GUID, closest(given, STDOLE));
    for (const importer of this.#found.values()) {
      for (const wanted of importer?.model.imports ?? []) {
        if (this.#found.has(wanted.guid) || this.#found.size > MAX_LIBRARIES) continue;
        const sought = async (): Promise<Found[]> =>
          librariesOf(await this.#options.findLibrary?.(wanted, importer?.path ?? ""));
        this.#found.set(
          wanted.guid,
          closest(given, wanted) ?? closest(librariesOf(input), wanted) ?? closest(await sought(), wanted),
        );
      }
    }
  }

  readonly #libraryFor = (wanted: LibraryImport, importer: Library): Library => {
    const { guid } = wanted;
    const known = this.#opened.get(guid);
    if (known) return known;
    const [assembly, found] = [this.#assemblies.get(guid), this.#found.get(guid)];
    const builtIn =
      guid === STDOLE_GUID ? (found ?? { path: "the built-in stdole", model: STDOLE, isOutline: true }) : undefined;
    if (assembly) {
      const { path, home, namespace, outline } = assembly;
      return this.#open({ path, model: outline, ...found, ...builtIn, home, namespace, assembly });
    }
    if (builtIn) return this.#open({ ...builtIn, home: STDOLE_ASSEMBLY, namespace: STDOLE.name });
    const needs = `It needs the type library ${wanted.fileName}, {${guid}} version ${wanted.major}.${wanted.minor}`;
    const { path } = importer.source;
    if (this.#options.strictRef)
      throw refusal(
        "failed",
        `${needs}, and /strictref forbids importing that.`,
        "Name its interop assembly with /reference.",
        path,
      );
    if (!found)
      throw refusal(
        "failed",
        `${needs}, which was not found.`,
        "Name it with /tlbreference, or its assembly with /reference.",
        path,
      );
    return this.#addOutput(found, { namespace: managedName(found.model) ?? found.model.name });
  };

  #addOutput(
    found: Found,
    wanted: { fileName?: string | undefined; namespace: string; version?: string | undefined },
  ): Library {
    const { path, model } = found;
    const fileName = wanted.fileName ?? `${this.#options.outPrefix ?? ""}${model.name}.dll`;
    const name = stemOf(fileName);
    if (!isPlainFileName(fileName) || name.trim() === "")
      throw refusal("failed", `"${fileName}" is not a name that an assembly can have.`, "Choose one with /out.", path);
    const homes = [
      ...this.outputs.map(({ library }) => library.source.home),
      ...[...this.#assemblies.values()].map(({ home }) => home),
    ];
    if (homes.some((home) => sameText(home.name, name)) && !this.#assemblies.has(model.guid))
      throw refusal(
        "failed",
        `Two libraries would both become the assembly ${name}.`,
        "Import one by itself under another name, and pass it with /reference.",
        path,
      );

    // 65535 in a version means "any".
    const version = wanted.version ?? `${Math.min(model.major, 0xfffe)}.${Math.min(model.minor, 0xfffe)}.0.0`;
    const home = { name, version, culture: "neutral", token: publicKeyOf(this.#options)?.token ?? null };
    const library = this.#open({ ...found, home, namespace: wanted.namespace });
    this.outputs.push({ library, fileName });
    return library;
  }

  #open(source: LibrarySource): Library {
    const library = failingAs("not-a-library", source.path, () => new Library(source, this.#libraryFor));
    // stdole's own file imports the built-in one.
    if (source.model.guid !== STDOLE_GUID || this.outputs.length > 0) this.#opened.set(source.model.guid, library);
    return library;
  }
}

/** Of those with its GUID: that very version, else the newest with its major version, else the newest. */
export function closest<T extends { readonly model: LibraryIdentity }>(
  candidates: readonly T[],
  wanted: LibraryIdentity,
): T | undefined {
  const newestFirst = candidates
    .filter(({ model }) => model.guid === wanted.guid)
    .sort(({ model: a }, { model: b }) => b.major - a.major || b.minor - a.minor);
  const sameMajor = newestFirst.filter(({ model }) => model.major === wanted.major);
  return sameMajor.find(({ model }) => model.minor === wanted.minor) ?? sameMajor[0] ?? newestFirst[0];
}

function librariesOf(file: NamedFile | undefined): Found[] {
  return file
    ? soundTypeLibrariesIn(sourceOf(file.bytes)).map(({ library }) => ({ path: file.path, model: library }))
    : [];
}

function managedName({ customData }: TypeLibrary): string | undefined {
  return customData.get(CUSTOM.managedName)?.text?.replace(/\.dll$/i, "") || undefined;
}
