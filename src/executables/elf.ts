// Enough of ELF (the System V ABI, chapters 4 and 5) to tell a whole file from junk.
import { malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { machineName, numbersOf, type Program } from "./program.js";

export const ELF_MAGIC = 0x464c457f;
const LOADED = 1;
const WRITABLE = 0x2;
/** An object, a program, a shared library and a core dump. */
const TYPES = [1, 2, 3, 4];

/** By the file's class. `word` is the size of an offset, and the rest are where fields stand. */
const LAYOUTS = new Map([
  [1, { word: 4, tables: 28, sizes: 42, segment: { flags: 24, offset: 4, size: 16 } } as const],
  [2, { word: 8, tables: 32, sizes: 54, segment: { flags: 4, offset: 8, size: 32 } } as const],
]);

const MACHINES = new Map([
  [3, "x86"],
  [21, "PowerPC 64"],
  [22, "S/390"],
  [40, "ARM"],
  [62, "x64"],
  [183, "ARM64"],
  [243, "RISC-V"],
  [258, "LoongArch"],
]);

export function readElf(file: Region): Program {
  const [layout, byteOrder] = [LAYOUTS.get(file.u8(4)), file.u8(5)];
  const number = numbersOf(file, byteOrder === 1);
  if (!layout || ![1, 2].includes(byteOrder) || !TYPES.includes(number(16, 2)) || number(20, 4) !== 1)
    throw malformed("It starts as an ELF file does, but has no ELF header.");

  const { word, tables, sizes, segment } = layout;
  const [segmentsAt, entrySize, count] = [number(tables, word), number(sizes, 2), number(sizes + 2, 2)];
  file.part("the section table", number(tables + word, word), number(sizes + 4, 2) * number(sizes + 6, 2));
  const constants = Array.from({ length: count }, (_, index) => segmentsAt + index * entrySize)
    .filter((at) => number(at, 4) === LOADED && number(at + segment.size, word) > 0)
    .flatMap((at) => {
      const content = file.part("a segment", number(at + segment.offset, word), number(at + segment.size, word));
      return number(at + segment.flags, 4) & WRITABLE ? [] : content;
    });
  return { file, machine: machineName(MACHINES, number(18, 2)), constants };
}
