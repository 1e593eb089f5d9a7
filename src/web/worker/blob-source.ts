// Reads a browser's files. Each read is a round trip to the browser, which costs far more than its bytes.
import { buffered } from "../../base/buffered-source.js";
import { type ByteSource, sourceOf } from "../../base/byte-source.js";
import { StrongNameError } from "../../base/errors.js";

/** Only workers have it, so the DOM's types leave it out. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const BLOCK_SIZE = 2 ** 20;
const BATCH = { files: 64, fileSize: 2 ** 18, kept: 4 } as const;

/** For files that are mostly opened in order: the small ones are fetched many at a time. */
export function readingAhead(blobs: readonly (Blob | null)[]): (index: number) => Promise<ByteSource> {
  const batches = new Map<number, Promise<ArrayBuffer | undefined>[]>();
  const fetched = async (blob: Blob | null): Promise<ArrayBuffer | undefined> =>
    blob && blob.size <= BATCH.fileSize ? blob.arrayBuffer().catch(() => undefined) : undefined;
  return async (index) => {
    const first = index - (index % BATCH.files);
    if (!batches.has(first)) {
      if (batches.size === BATCH.kept) batches.clear();
      batches.set(first, blobs.slice(first, first + BATCH.files).map(fetched));
    }
    const content = await batches.get(first)?.[index - first];
    return content ? sourceOf(new Uint8Array(content)) : blobSource(blobs[index] ?? null);
  };
}

export function blobSource(blob: Blob | null): ByteSource {
  // A file that has gone may have no size, and must not pass for an empty one.
  if (!blob || (blob.size === 0 && !contentOf(blob))) throw unreadable();
  const read = (offset: number, into: Uint8Array): void => {
    const bytes = contentOf(blob.slice(offset, offset + into.length));
    if (bytes?.length !== into.length) throw unreadable();
    into.set(bytes);
  };
  return buffered({ size: blob.size, read }, BLOCK_SIZE);
}

function contentOf(blob: Blob): Uint8Array | undefined {
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
  } catch (error) {
    if (error instanceof DOMException) return undefined;
    throw error;
  }
}

function unreadable(): StrongNameError {
  const reason = "The browser cannot read it: it has changed since it was dropped, or is not yours to read.";
  return new StrongNameError("read-failed", reason, "Choose it again.");
}
