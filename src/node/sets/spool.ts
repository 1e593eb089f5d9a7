// Where an archive's new entries wait until all are ready, so that its size does not matter to memory.
import { closeSync, openSync, writeFileSync } from "node:fs";
import { type ByteSource, sourceOf } from "../../base/byte-source.js";
import { PRIVATE_MODE, temporaryBeside } from "../atomic-write.js";
import { cleanUp } from "../busy-files.js";
import { readExactly } from "../file-source.js";
import { writing } from "../system-errors.js";

/** Most packages never reach the disk. */
const BYTES_IN_MEMORY = 4 * 2 ** 20;

export class DiskSpool {
  readonly #target: () => string;
  #file: { readonly descriptor: number; readonly path: string } | undefined;
  #bytesInMemory = 0;
  #size = 0;

  /** `target` gives the path that the archive is going to. That disk must have room for it anyway. */
  constructor(target: () => string) {
    this.#target = target;
  }

  readonly keep = (bytes: Uint8Array): ByteSource => {
    this.#bytesInMemory += bytes.length;
    if (this.#bytesInMemory <= BYTES_IN_MEMORY) return sourceOf(bytes);
    this.#file ??= openNameless(this.#target());
    const { descriptor, path } = this.#file;
    writing(path, () => writeFileSync(descriptor, bytes));
    this.#size += bytes.length;
    return new Spooled(this.#file, this.#size - bytes.length, bytes.length);
  };

  close(): void {
    if (this.#file) closeSync(this.#file.descriptor);
    this.#file = undefined;
  }
}

/** A class, since a closure would keep the bytes in memory with it. */
class Spooled implements ByteSource {
  readonly #file: { readonly descriptor: number; readonly path: string };
  readonly #start: number;
  readonly size: number;

  constructor(file: { readonly descriptor: number; readonly path: string }, start: number, size: number) {
    this.#file = file;
    this.#start = start;
    this.size = size;
  }

  read(offset: number, into: Uint8Array): void {
    readExactly(this.#file.descriptor, this.#file.path, this.#start + offset, into);
  }
}

/** With no name, it is gone however the process ends. */
function openNameless(path: string): { descriptor: number; path: string } {
  const temporary = temporaryBeside(path);
  const descriptor = writing(path, () => openSync(temporary, "wx+", PRIVATE_MODE));
  cleanUp([temporary]);
  return { descriptor, path };
}
