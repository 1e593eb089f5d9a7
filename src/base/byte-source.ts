import { equalBytes, smallBuffer } from "./bytes.js";

const CHUNK_SIZE = 256 * 1024;

/** Bytes that are read piece by piece, so that a file of any size needs little memory. */
export interface ByteSource {
  readonly size: number;
  /** Fills `into` with the bytes at `offset`. Callers stay within `size`. */
  read(offset: number, into: Uint8Array): void;
  /** Some of the bytes from `offset` on, if they can be had without a copy. They must not be changed. */
  view?(offset: number): Uint8Array | undefined;
}

export interface ByteRange {
  readonly offset: number;
  readonly size: number;
}

export interface Patch {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

export function endOf(range: ByteRange): number {
  return range.offset + range.size;
}

export function overlap(a: ByteRange, b: ByteRange): boolean {
  return Math.max(a.offset, b.offset) < Math.min(endOf(a), endOf(b));
}

/** What is left of `range` before and after `hole`. */
export function without(range: ByteRange, hole: ByteRange): ByteRange[] {
  if (!overlap(range, hole)) return [range];
  const before = { offset: range.offset, size: hole.offset - range.offset };
  const after = { offset: endOf(hole), size: endOf(range) - endOf(hole) };
  return [before, after].filter(({ size }) => size > 0);
}

export function withoutAny(ranges: readonly ByteRange[], holes: readonly (ByteRange | undefined)[]): ByteRange[] {
  return holes.reduce<ByteRange[]>(
    (rest, hole) => (hole ? rest.flatMap((range) => without(range, hole)) : rest),
    [...ranges],
  );
}

export function sourceOf(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    read: (offset, into) => into.set(bytes.subarray(offset, offset + into.length)),
    view: (offset) => bytes.subarray(offset),
  };
}

export function slice(source: ByteSource, range: ByteRange): ByteSource {
  return { size: range.size, read: (offset, into) => source.read(range.offset + offset, into) };
}

/** The source with some of its bytes replaced. The source itself is not touched. */
export function patched(source: ByteSource, patches: readonly Patch[]): ByteSource {
  return {
    size: source.size,
    read(offset, into) {
      source.read(offset, into);
      for (const patch of patches) {
        const from = Math.max(offset, patch.offset);
        const to = Math.min(offset + into.length, patch.offset + patch.bytes.length);
        if (from < to) into.set(patch.bytes.subarray(from - patch.offset, to - patch.offset), from - offset);
      }
    },
  };
}

/** The parts, one after another. */
export function joined(parts: readonly (ByteSource | Uint8Array)[]): ByteSource {
  let size = 0;
  const pieces = parts.map((part) => {
    const source = part instanceof Uint8Array ? sourceOf(part) : part;
    size += source.size;
    return { source, start: size - source.size, end: size };
  });
  return {
    size,
    read(offset, into) {
      // An archive that is being signed has thousands of pieces.
      let first = 0;
      for (let step = 2 ** Math.ceil(Math.log2(pieces.length)); step >= 1; step /= 2) {
        if ((pieces[first + step]?.start ?? size) < offset) first += step;
      }
      for (let piece = pieces[first]; piece && piece.start < offset + into.length; piece = pieces[++first]) {
        const { source, start, end } = piece;
        const [from, to] = [Math.max(offset, start), Math.min(offset + into.length, end)];
        if (from < to) source.read(from - start, into.subarray(from - offset, to - offset));
      }
    },
  };
}

/** A range, and what takes its place. Unlike a patch, it may change the length. */
export interface Splice extends ByteRange {
  readonly content: ByteSource | Uint8Array;
}

/** The splices do not overlap. */
export function spliced(source: ByteSource, splices: readonly Splice[]): ByteSource {
  const parts: (ByteSource | Uint8Array)[] = [];
  let kept = 0;
  for (const splice of splices.toSorted((a, b) => a.offset - b.offset)) {
    if (splice.offset > kept) parts.push(slice(source, { offset: kept, size: splice.offset - kept }));
    parts.push(splice.content);
    kept = endOf(splice);
  }
  return joined([...parts, slice(source, { offset: kept, size: source.size - kept })]);
}

export function zeros(size: number): ByteSource {
  return { size, read: (_, into) => void into.fill(0) };
}

export function isZeroFilled(source: ByteSource): boolean {
  for (const chunk of chunksOf(source)) if (chunk.some((byte) => byte !== 0)) return false;
  return true;
}

export function readBytes(source: ByteSource, range: ByteRange = { offset: 0, size: source.size }): Uint8Array {
  const bytes = new Uint8Array(range.size);
  source.read(range.offset, bytes);
  return bytes;
}

/** Each chunk is valid only until the next one is asked for. */
export function* chunksOf(source: ByteSource): Generator<Uint8Array> {
  const buffer = smallBuffer(Math.min(source.size, CHUNK_SIZE));
  for (let offset = 0; offset < source.size; offset += buffer.length) {
    const chunk = buffer.subarray(0, source.size - offset);
    source.read(offset, chunk);
    yield chunk;
  }
}

/** The offsets at which `wanted` stands. The search leaps from one copy of its last byte to the next. */
export function* occurrences(source: ByteSource, wanted: Uint8Array): Generator<number> {
  const last = wanted.length - 1;
  const lastByte = wanted[last] ?? 0;
  const buffer = smallBuffer(Math.min(source.size, CHUNK_SIZE + last));
  for (let offset = 0; offset + last < source.size; offset += CHUNK_SIZE) {
    const chunk = buffer.subarray(0, source.size - offset);
    source.read(offset, chunk);
    for (let end = chunk.indexOf(lastByte, last); end >= 0; end = chunk.indexOf(lastByte, end + 1)) {
      if (chunk[end - last] === wanted[0] && equalBytes(chunk.subarray(end - last, end + 1), wanted))
        yield offset + end - last;
    }
  }
}

export function sameContent(a: ByteSource, b: ByteSource): boolean {
  if (a.size !== b.size) return false;
  const other = smallBuffer(Math.min(b.size, CHUNK_SIZE));
  let offset = 0;
  for (const chunk of chunksOf(a)) {
    const counterpart = other.subarray(0, chunk.length);
    b.read(offset, counterpart);
    if (!equalBytes(chunk, counterpart)) return false;
    offset += chunk.length;
  }
  return true;
}
