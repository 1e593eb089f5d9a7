// With no registry to ask, a type library is sought beside the one that imports it, and then in the user's folders.
import type { NamedFile } from "../base/bytes.js";
import { compareText, fileNameOf, isPlainFileName } from "../base/text.js";
import { closest } from "../importer/libraries.js";
import { siblingPath, unlessUnreadable } from "../sets/file-tree.js";
import { soundTypeLibrariesIn } from "../type-libraries/find.js";
import type { LibraryIdentity, LibraryImport } from "../type-libraries/model.js";
import { readWholeFile } from "./built-files.js";
import { diskTree } from "./file-source.js";
import { join } from "./real-paths.js";

export interface LibraryPlace {
  readonly path: string;
  readonly resource: number;
  readonly model: LibraryIdentity;
}

const MAY_HOLD_LIBRARY = /\.(tlb|olb|dll|ocx|exe)$/i;

/** `a.dll\2` is TYPELIB resource 2 of a.dll. */
export function splitResource(text: string): { path: string; resource: number | undefined } {
  const [, path, number] = /^(.+)[\\/](\d{1,5})$/s.exec(text) ?? [];
  return path === undefined || diskTree.has(text)
    ? { path: text, resource: undefined }
    : { path, resource: Number(number) };
}

export class TypeLibrarySearch {
  readonly #folders: readonly string[];
  #inFolders: Promise<LibraryPlace[]> | undefined;

  constructor(folders: readonly string[]) {
    this.#folders = folders;
  }

  async inFolders(wanted: LibraryIdentity): Promise<LibraryPlace | undefined> {
    const paths = (): string[] =>
      this.#folders.flatMap((folder) =>
        diskTree
          .list(folder)
          .filter((name) => MAY_HOLD_LIBRARY.test(name))
          .sort(compareText)
          .map((name) => join(folder, name)),
      );
    this.#inFolders ??= librariesAt(paths());
    return closest(await this.#inFolders, wanted);
  }

  /** A library records the path that its compiler was given. Only the last part of that is used. */
  async imported(wanted: LibraryImport, importedBy: string): Promise<NamedFile | undefined> {
    const name = fileNameOf(wanted.fileName.replace(/\\\d+$/, ""));
    const beside = isPlainFileName(name) ? await librariesAt([siblingPath(diskTree, importedBy, name)]) : [];
    const place = closest(beside, wanted) ?? (await this.inFolders(wanted));
    return place && { path: place.path, bytes: await readWholeFile(place.path) };
  }
}

async function librariesAt(paths: readonly string[]): Promise<LibraryPlace[]> {
  const places: LibraryPlace[] = [];
  for (const path of paths) {
    const found = await diskTree.open(path, soundTypeLibrariesIn).catch(unlessUnreadable);
    for (const { resource, library } of found || []) places.push({ path, resource, model: library });
  }
  return places;
}
