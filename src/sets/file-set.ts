import type { Codec } from "../archives/codec.js";
import type { FileTree } from "./file-tree.js";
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
  /** In path order. */
  find(selection: Selection): Promise<Input[]>;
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
