import { mayBeBundle } from "../archives/bundle.js";
import type { Codec } from "../archives/codec.js";
import { type FileTree, unlessUnreadable } from "./file-tree.js";
import type { Input } from "./location.js";
import type { Selection } from "./selection.js";

const MILLISECONDS_BETWEEN_PAUSES = 50;

export interface Platform {
  readonly tree: FileTree;
  loadCodec(): Promise<Codec>;
  /** Lets the thread's other business run. */
  pause(): Promise<void>;
}

/** The files that a caller means. */
export interface FileSet extends Platform {
  /** All that has a role by its name, in path order. */
  candidates(selection: Selection): Promise<Input[]>;
}

/** A file that is not wanted by its name is an input only if it is a single-file app. */
export async function findInputs(set: FileSet, selection: Selection): Promise<Input[]> {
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
