// A file tree of named bytes.
import { type ByteSource, sourceOf } from "../base/byte-source.js";
import { requireBytes } from "../base/bytes.js";
import { about, StrongNameError } from "../base/errors.js";
import type { FileTree, PathRules } from "./file-tree.js";

/** The content of a folder, by paths such as `lib/net48/A.dll`. */
export type NamedBytes = ReadonlyMap<string, Uint8Array> | Readonly<Record<string, Uint8Array>>;

const ROOT = ".";

const PATHS: PathRules = {
  dirname: (path) => (path.includes("/") ? path.slice(0, path.lastIndexOf("/")) : ROOT),
  basename: (path) => path.slice(path.lastIndexOf("/") + 1),
  join: (...parts) => parts.filter((part) => part !== ROOT).join("/"),
  resolve: (path) => (path === ROOT ? "/" : `/${path}`),
};

/** @internal Each file's content is in any form that `sourceFor` can read. */
export class NamedTree<Content> implements FileTree {
  readonly paths = PATHS;
  readonly files: ReadonlyMap<string, Content>;
  readonly #sourceFor: (content: Content) => ByteSource | Promise<ByteSource>;
  readonly #folders = new Map<string, Set<string>>();

  constructor(files: ReadonlyMap<string, Content>, sourceFor: (content: Content) => ByteSource | Promise<ByteSource>) {
    this.files = files;
    this.#sourceFor = sourceFor;
    for (const path of files.keys()) {
      for (let inner = path; inner !== ROOT; inner = PATHS.dirname(inner)) {
        const names = this.#folders.get(PATHS.dirname(inner)) ?? new Set();
        this.#folders.set(PATHS.dirname(inner), names.add(PATHS.basename(inner)));
      }
    }
  }

  has(path: string): boolean {
    return this.files.has(path) || this.#folders.has(path);
  }

  list(folder: string): string[] {
    const names = this.#folders.get(folder);
    if (names || folder === ROOT) return [...(names ?? [])];
    throw new StrongNameError("not-found", "The set has no such folder.", "Add it.", { path: folder });
  }

  open<T>(path: string, use: (source: ByteSource) => T | Promise<T>): Promise<T> {
    return about(path, async () => {
      const content = this.files.get(path);
      if (content === undefined) throw new StrongNameError("not-found", "The set has no such file.", "Add it.");
      return use(await this.#sourceFor(content));
    });
  }
}

/** @internal */
export class MemoryTree extends NamedTree<Uint8Array> {
  constructor(argument: string, files: NamedBytes) {
    super(checkedFiles(argument, files), sourceOf);
  }
}

function checkedFiles(argument: string, files: NamedBytes): Map<string, Uint8Array> {
  if (typeof files !== "object" || files === null || Array.isArray(files) || ArrayBuffer.isView(files)) {
    const reason = `"${argument}" must be a Map or an object of paths and their bytes.`;
    throw new StrongNameError("invalid-argument", reason, 'Pass { "A.dll": bytes }.');
  }
  const byPath = new Map(Symbol.iterator in files ? files : Object.entries(files));
  for (const [path, bytes] of byPath) requireBytes(requirePlain(path), bytes);
  return byPath;
}

/** With one spelling for each place, no two names can mean one file. */
function requirePlain(path: string): string {
  if (typeof path === "string" && !/\\|(^|\/)\.{0,2}(\/|$)/.test(path)) return path;
  const fix = 'Name each file from the top of the set, with forward slashes and no "." or "..": lib/A.dll.';
  throw new StrongNameError("invalid-argument", "It is not a plain relative path.", fix, { path: String(path) });
}
