import { mayBeBundle } from "../archives/bundle.js";
import type { Codec } from "../archives/codec.js";
import { requireList } from "../base/errors.js";
import { type FileTree, unlessUnreadable } from "./file-tree.js";
import { Filter } from "./filter.js";
import type { Input } from "./location.js";
import { type Filters, type Reach, type Selection, selectionOf } from "./selection.js";

const MILLISECONDS_BETWEEN_PAUSES = 50;

export interface Platform {
  readonly tree: FileTree;
  /** `inBackground` says that the caller has other work meanwhile, so other threads are worth using. */
  loadCodec(inBackground?: boolean): Promise<Codec>;
  /** Lets the thread's other business run. */
  pause(): Promise<void>;
}

/** The files that a caller means. */
export interface FileSet extends Platform {
  /** All that has a role by its name, in path order. */
  candidates(selection: Selection): Promise<Input[]>;
}

export async function findInputs(
  set: FileSet,
  filters: Filters,
  reach: Reach,
): Promise<{ selection: Selection; inputs: Input[] }> {
  const selection = await selectionOf(set.tree, filters, { ...reach, literals: await literalsOf(set, filters) });
  return { selection, inputs: await confirmedInputs(set, selection) };
}

/** `lib[1]` is a name if the set has one anywhere, so for such a filter the set is first walked for its names alone. */
async function literalsOf(set: FileSet, { include = [], exclude = [] }: Filters): Promise<string[]> {
  const filter = await Filter.of(
    [...requireList("include", include), ...requireList("exclude", exclude)],
    false,
    set.tree.paths,
  );
  if (!filter.isAmbiguous) return [];
  const paths: string[] = [];
  const noting: Selection = {
    bundles: false,
    excludes({ path }) {
      paths.push(path);
      return false;
    },
    roleOf: ({ path }) => void paths.push(path),
    forEntries: () => noting,
  };
  await set.candidates(noting);
  return filter.literalsIn(paths.map((path) => set.tree.paths.resolve(path)));
}

/** A file that is not wanted by its name is an input only if it is a single-file app. */
async function confirmedInputs(set: FileSet, selection: Selection): Promise<Input[]> {
  const inputs: Input[] = [];
  const pacer = new Pacer(set);
  for (const input of await set.candidates(selection)) {
    if (pacer.isDue()) await pacer.pause();
    if (input.role !== "bundle" || (await set.tree.open(input.path, mayBeBundle).catch(unlessUnreadable)))
      inputs.push(input);
  }
  return inputs;
}

/** The work is synchronous, so timers, Ctrl-C and an abort get their turn only when it pauses. */
export class Pacer {
  readonly #platform: Platform;
  #lastPause = Date.now();

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  isDue(): boolean {
    return Date.now() - this.#lastPause >= MILLISECONDS_BETWEEN_PAUSES;
  }

  async pause(): Promise<void> {
    await this.#platform.pause();
    this.#lastPause = Date.now();
  }
}
