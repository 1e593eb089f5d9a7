import { StrongNameError } from "./errors.js";

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

const SLAB_SIZE = 64 * 1024;
let slab = new Uint8Array();

/** Zeroed bytes cut from a shared buffer, which costs far less than one of their own. It must not be handed to a caller of the library. */
export function smallBuffer(size: number): Uint8Array {
  if (size > SLAB_SIZE / 8) return new Uint8Array(size);
  if (size > slab.length) slab = new Uint8Array(SLAB_SIZE);
  const bytes = slab.subarray(0, size);
  slab = slab.subarray(size);
  return bytes;
}

const WORTH_VIEWS = 1024;

/** For public data only: it stops at the first difference. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  let index = 0;
  if (a.length >= WORTH_VIEWS) {
    const [first, second] = [viewOf(a), viewOf(b)];
    for (; index + 4 <= a.length; index += 4)
      if (first.getInt32(index, true) !== second.getInt32(index, true)) return false;
  }
  for (; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

export function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, index) => byte === bytes[index]);
}

export function includesBytes(bytes: Uint8Array, wanted: Uint8Array): boolean {
  const first = wanted[0] ?? 0;
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
    if (wanted.every((byte, index) => byte === bytes[at + index])) return true;
  }
  return false;
}

/** A copy in the other byte order. */
export function reversed(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return new Uint8Array(bytes).reverse();
}

/** The values as little-endian 32-bit words. */
export function uint32s(...values: number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.length * 4));
  for (const [index, value] of values.entries()) view.setUint32(index * 4, value, true);
  return new Uint8Array(view.buffer);
}

export function uint16(value: number): Uint8Array {
  return uint32s(value).subarray(0, 2);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A file in memory. Messages quote the path, and its last part is the file's name. */
export interface NamedFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** @internal */
export function requireFile(file: NamedFile): void {
  if (typeof file?.path !== "string")
    throw new StrongNameError("invalid-argument", "A file has no path.", 'Pass each as { path: "A.dll", bytes }.');
  requireBytes(file.path, file.bytes);
}

/** For callers without types, who might pass a path or an ArrayBuffer. */
export function requireBytes(argument: string, value: Uint8Array): Uint8Array {
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (kind === "Uint8Array") return value;
  const fix = "Pass the file's bytes, or use the functions on paths in strongname/node.";
  throw new StrongNameError("invalid-argument", `"${argument}" must be a Uint8Array, not ${kind}.`, fix);
}
