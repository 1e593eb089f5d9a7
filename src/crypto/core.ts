import coreWasm from "#core-wasm";
import type { ByteSource } from "../base/byte-source.js";

/** A place in the core's memory. Zero is null. */
export type Address = number;
type PrivateKeyArguments = [n: Address, e: number, p: Address, q: Address, dp: Address, dq: Address, qInverse: Address];

/** What `assembly/index.ts` exports. */
interface CoreExports {
  readonly memory: WebAssembly.Memory;
  readonly INPUT: { readonly value: Address };
  readonly INPUT_SIZE: { readonly value: number };
  hashStart(digestLength: number): void;
  hashUpdate(length: number): void;
  hashFinish(length: number): Address;
  checksumUpdate(sum: number, length: number): number;
  newNatural(byteLength: number): Address;
  rsaPublic(signature: Address, n: Address, e: number): Address;
  rsaPrivate(message: Address, random: Address, ...key: PrivateKeyArguments): Address;
  rsaNumbersAgree(d: Address, ...key: PrivateKeyArguments): number;
  wipe(): void;
}

export interface Core {
  readonly exports: CoreExports;
  /** The core never grows its memory, so these views stay valid. */
  readonly memory: Uint8Array;
  readonly input: Uint8Array;
}

let compiled: WebAssembly.Module | undefined;
let loaded: Core | undefined;

/** Threads that share the module also share its optimised code, and only one of them waits for that. */
export function coreModule(shared?: WebAssembly.Module): WebAssembly.Module {
  compiled ??= shared ?? new WebAssembly.Module(coreWasm());
  return compiled;
}

/** The one instance. It holds one operation at a time, so no wrapper yields while it is in use. */
export function core(): Core {
  if (!loaded) {
    const instance = new WebAssembly.Instance(coreModule());
    const exports = instance.exports as unknown as CoreExports;
    const memory = new Uint8Array(exports.memory.buffer);
    const input = memory.subarray(exports.INPUT.value, exports.INPUT.value + exports.INPUT_SIZE.value);
    loaded = { exports, memory, input };
  }
  return loaded;
}

/**
 * Reads the parts, one after another, straight into the input buffer, and calls `onFull` with its size
 * each time that it fills. Returns how many bytes are left in it at the end.
 */
export function streamIntoCore(parts: readonly ByteSource[], onFull: (length: number) => void): number {
  const { input } = core();
  let filled = 0;
  for (const part of parts) {
    for (let offset = 0; offset < part.size; ) {
      const length = Math.min(part.size - offset, input.length - filled);
      part.read(offset, input.subarray(filled, filled + length));
      offset += length;
      filled = (filled + length) % input.length;
      if (filled === 0) onFull(input.length);
    }
  }
  return filled;
}
