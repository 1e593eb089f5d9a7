// A write is all or nothing: a temporary file beside the target, a check, a flush, and then a rename.
import * as fs from "node:fs";
import { buffered } from "../base/buffered-source.js";
import { type ByteSource, chunksOf, sourceOf } from "../base/byte-source.js";
import { cleanUp, whenUnlocked } from "./busy-files.js";
import { changedMeanwhile, descriptorSource } from "./file-source.js";
import { SYSTEM } from "./path-syntax.js";
import { followLinks, join, requireUsableName } from "./real-paths.js";
import { flush, replaceAll } from "./replace-all.js";
import { fileError, systemCode, translated, unless, writing } from "./system-errors.js";

export const PRIVATE_MODE = 0o600;
const OWNER_WRITES = 0o200;
const SET_ID = 0o6000;
/** Only root may give a file away, and some file systems have neither owners nor modes. */
const REFUSALS = ["EPERM", "EINVAL", "ENOTSUP", "ENOSYS"];
const CHUNKS_BETWEEN_PAUSES = 64;

export interface WriteOptions {
  /** By default a file keeps its mode, and a new one gets the usual mode. */
  readonly mode?: number;
  /** A new file gets the permissions of this one, but its owner may always write it: a later run must replace it. */
  readonly modeOf?: string;
  /** Reads the temporary file back. If it says no, the target is left alone. */
  readonly check?: (written: ByteSource) => boolean;
}

const uncommitted = new Set<StagedFile>();

/** Folders that hold nothing but what is staged. */
export const stagingFolders = new Set<string>();

/** For a process that is about to end. */
export function discardStagedFiles(): void {
  StagedFile.discardAll(uncommitted);
  cleanUp([...stagingFolders]);
}

export function temporaryBeside(path: string): string {
  return join(SYSTEM.dirname(path), `.sn-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/** New content for a file, complete on disk but not yet in its place. */
export class StagedFile {
  readonly path: string;
  readonly #target: string;
  readonly #temporary: string;
  #flushed: Promise<unknown> = Promise.resolve();

  private constructor(path: string) {
    requireUsableName(path);
    this.path = path;
    this.#target = writing(path, () => followLinks(path));
    this.#temporary = temporaryBeside(this.#target);
  }

  static async create(path: string, content: ByteSource, options: WriteOptions = {}): Promise<StagedFile> {
    const file = await StagedFile.start(path, content, options);
    const failure = await file.flushed;
    if (failure) throw failure;
    return file;
  }

  /** Does not wait for the disk. The file must not be committed until it is `flushed`. */
  static async start(path: string, content: ByteSource, options: WriteOptions = {}): Promise<StagedFile> {
    const file = new StagedFile(path);
    try {
      await file.#write(content, options);
    } catch (error) {
      throw file.#failing(error);
    }
    await letSignalsIn();
    return file;
  }

  /** It never rejects, but gives the error. The file is then discarded. */
  get flushed(): Promise<unknown> {
    return this.#flushed;
  }

  commit(): void {
    StagedFile.commitAll([this]);
  }

  /** All or none. Nothing else runs meanwhile, not even a handler for Ctrl-C. */
  static commitAll(files: readonly StagedFile[]): void {
    try {
      replaceAll(files.map((file) => ({ path: file.path, target: file.#target, temporary: file.#temporary })));
      for (const file of files) uncommitted.delete(file);
    } finally {
      StagedFile.discardAll(files);
      for (const folder of new Set(files.map((file) => SYSTEM.dirname(file.#target)))) flush(folder, "r");
    }
  }

  /** Commits only if there is no such file yet, and says whether it did. */
  commitIfNew(): boolean {
    try {
      return writing(this.path, () => unless(["EEXIST"], () => createFrom(this.#temporary, this.#target)) ?? false);
    } finally {
      this.discard();
      flush(SYSTEM.dirname(this.#target), "r");
    }
  }

  discard(): void {
    StagedFile.discardAll([this]);
  }

  static discardAll(files: Iterable<StagedFile>): void {
    cleanUp([...files].filter((file) => uncommitted.delete(file)).map((file) => file.#temporary));
  }

  async #write(content: ByteSource, { mode, modeOf, check }: WriteOptions): Promise<void> {
    const old = fs.statSync(this.#target, { throwIfNoEntry: false });
    if (old?.isDirectory()) throw fileError("write-failed", this.path, "EISDIR");
    // A rename would replace a read-only file without a word.
    if (old) fs.accessSync(this.#target, fs.constants.W_OK);

    const modelMode = modeOf === undefined || old ? undefined : (fs.statSync(modeOf).mode & 0o777) | OWNER_WRITES;
    const finalMode = mode ?? (old ? old.mode & 0o7777 : modelMode);
    const descriptor = fs.openSync(this.#temporary, "wx+", finalMode === undefined ? 0o666 : PRIVATE_MODE);
    uncommitted.add(this);
    try {
      let chunks = 0;
      for (const chunk of chunksOf(content)) {
        fs.writeFileSync(descriptor, chunk);
        if (++chunks % CHUNKS_BETWEEN_PAUSES === 0) await letSignalsIn();
      }
      const hasOldOwner = old !== undefined && keepOwner(descriptor, old);
      if (finalMode !== undefined) setMode(descriptor, hasOldOwner ? finalMode : finalMode & ~SET_ID);
      if (check && !check(buffered(descriptorSource(descriptor, this.path)))) throw changedMeanwhile(this.path);
    } catch (error) {
      fs.closeSync(descriptor);
      throw error;
    }
    this.#flushed = flushAndClose(descriptor).catch((error: unknown) => this.#failing(error));
  }

  #failing(error: unknown): unknown {
    this.discard();
    return translated("write-failed", this.path, error);
  }
}

export async function writeFileAtomically(path: string, bytes: Uint8Array, options: WriteOptions = {}): Promise<void> {
  const stats = writing(path, () => fs.statSync(path, { throwIfNoEntry: false }));
  // A device or a named pipe must be written to and not replaced.
  if (stats && !stats.isFile()) writing(path, () => fs.writeFileSync(path, bytes));
  else (await StagedFile.create(path, sourceOf(bytes), options)).commit();
}

/** Node handles Ctrl-C only while it polls, which it is sure to do between two of these callbacks. */
export function letSignalsIn(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}

/** On Node's pool of threads, so that other files go on meanwhile. */
function flushAndClose(descriptor: number): Promise<void> {
  return new Promise<void>((resolve, reject) =>
    fs.fsync(descriptor, (error) => (error ? reject(error) : resolve())),
  ).finally(() => fs.closeSync(descriptor));
}

export function setMode(descriptor: number, mode: number): void {
  unless(REFUSALS, () => fs.fchmodSync(descriptor, mode));
}

/** Says whether it could. A user who cannot keep the owner can still keep any group of their own, and the team its file. */
function keepOwner(descriptor: number, { uid, gid }: fs.Stats): boolean {
  return [uid, -1].findIndex((owner) => unless(REFUSALS, () => fs.fchownSync(descriptor, owner, gid) ?? true)) === 0;
}

function createFrom(temporary: string, target: string): true {
  try {
    fs.linkSync(temporary, target);
  } catch (error) {
    if (systemCode(error) === "EEXIST") throw error;
    // FAT and some network shares have no hard links.
    whenUnlocked(() => fs.copyFileSync(temporary, target, fs.constants.COPYFILE_EXCL));
  }
  return true;
}
