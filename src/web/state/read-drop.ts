// Turns what a browser gives for a drop or a pick into a list of files.
import type { Dropped } from "../worker/dropped-set.js";

export interface Drop {
  readonly files: readonly Dropped[];
  /** The browser may have left files out. */
  readonly mayBePartial?: boolean;
}

export type ReadDrop = (signal: AbortSignal) => Promise<Drop>;

const FILES_BETWEEN_PAUSES = 200;

/** Only Chromium has it. */
type ItemWithHandle = DataTransferItem & { getAsFileSystemHandle?(): Promise<FileSystemHandle | null> };

export function picked(list: FileList | null): ReadDrop {
  const files = Array.from(list ?? [], (blob) => ({
    path: blob.webkitRelativePath || blob.name,
    blob,
    isNamed: !blob.webkitRelativePath,
  }));
  return async (signal) => ({ files: await measured(distinct(files), signal) });
}

/** The items can be read only during their event, so all that may be needed is taken at once. */
export function dropped({ items }: DataTransfer): ReadDrop {
  const tops = Array.from<ItemWithHandle>(items)
    .filter(({ kind }) => kind === "file")
    .map((item) => {
      const entry = item.webkitGetAsEntry();
      const handle = entry?.isDirectory ? item.getAsFileSystemHandle?.().catch(() => null) : undefined;
      return { entry, handle, blob: item.getAsFile() };
    });
  return async (signal) => {
    const groups: Dropped[][] = [];
    let mayBePartial = false;
    for (const { entry, handle, blob } of tops) {
      if (!entry?.isDirectory) {
        groups.push([{ path: blob?.name ?? entry?.name ?? "?", blob, isNamed: true }]);
        continue;
      }
      const files = await belowEntry(entry, entry.name, signal);
      // Chromium lists no entries for a page on disk. Its handles work there, but hide names that it thinks unsafe.
      const fallback = files[0]?.path === entry.name && (await handle);
      groups.push(fallback ? await belowHandle(fallback, entry.name, signal) : files);
      mayBePartial ||= Boolean(fallback);
    }
    return { files: await measured(distinct(groups.flat()), signal), mayBePartial };
  };
}

function belowEntry(entry: FileSystemEntry, path: string, signal: AbortSignal): Promise<Dropped[]> {
  return orUnopened(path, signal, async () => {
    if (entry.isFile) {
      const blob = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      return [{ path, blob, isNamed: false }];
    }
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const next = (): Promise<FileSystemEntry[]> =>
      new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    const found: Dropped[][] = [];
    for (let batch = await next(); batch.length > 0; batch = await next())
      found.push(...(await Promise.all(batch.map((child) => belowEntry(child, `${path}/${child.name}`, signal)))));
    return found.flat();
  });
}

function belowHandle(handle: FileSystemHandle, path: string, signal: AbortSignal): Promise<Dropped[]> {
  return orUnopened(path, signal, async () => {
    if (handle.kind === "file")
      return [{ path, blob: await (handle as FileSystemFileHandle).getFile(), isNamed: false }];
    const found: Promise<Dropped[]>[] = [];
    for await (const child of (handle as FileSystemDirectoryHandle).values())
      found.push(belowHandle(child, `${path}/${child.name}`, signal));
    return (await Promise.all(found)).flat();
  });
}

/** What cannot be opened stays in the set, where it fails the check. */
async function orUnopened(path: string, signal: AbortSignal, list: () => Promise<Dropped[]>): Promise<Dropped[]> {
  return signal.aborted ? [] : list().catch(() => [{ path, blob: null, isNamed: false }]);
}

/** Files from several places may have one name, and none may hide another. */
function distinct(files: readonly Dropped[]): Dropped[] {
  const taken = new Set<string>();
  return files.map((file) => {
    let { path } = file;
    for (let copy = 2; taken.has(path); copy++) path = `(${copy})/${file.path}`;
    taken.add(path);
    return { ...file, path };
  });
}

/** A file's size is first asked of the disk while the page waits. Sending them to a worker would ask for all at once. */
async function measured(files: Dropped[], signal: AbortSignal): Promise<Dropped[]> {
  for (const [index, { blob }] of files.entries()) {
    void blob?.size;
    if ((index + 1) % FILES_BETWEEN_PAUSES === 0) await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  }
  return files;
}
