// What the formats of native code have in common.
import type { ByteRange } from "../base/byte-source.js";
import { viewOf } from "../base/bytes.js";
import type { Region } from "../base/region.js";

/** Native code for one processor. */
export interface Program {
  /** Its own offsets count from here. */
  readonly file: Region;
  readonly machine: string;
  /** The parts of the whole file that are loaded read-only. */
  readonly constants: readonly ByteRange[];
}

export type NumberReader = (at: number, size: 2 | 4 | 8) => number;

/** For formats that come in either byte order. */
export function numbersOf(region: Region, isLittleEndian: boolean): NumberReader {
  return (at, size) => {
    const view = viewOf(region.bytes(at, size));
    if (size === 8) return Number(view.getBigUint64(0, isLittleEndian));
    return size === 4 ? view.getUint32(0, isLittleEndian) : view.getUint16(0, isLittleEndian);
  };
}

export function machineName(names: ReadonlyMap<number, string>, machine: number): string {
  return names.get(machine) ?? `machine 0x${machine.toString(16)}`;
}
