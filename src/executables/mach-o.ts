// Enough of Mach-O (Apple's loader.h and fat.h) to tell a whole file from junk.
import { malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { machineName, numbersOf, type Program } from "./program.js";

/** By the first four bytes, read as little-endian. */
const THIN = new Map([
  [0xfeedface, { headerSize: 28, isLittleEndian: true }],
  [0xfeedfacf, { headerSize: 32, isLittleEndian: true }],
  [0xcefaedfe, { headerSize: 28, isLittleEndian: false }],
  [0xcffaedfe, { headerSize: 32, isLittleEndian: false }],
]);
const FAT = new Map([
  [0xbebafeca, { word: 4, entrySize: 20 } as const],
  [0xbfbafeca, { word: 8, entrySize: 32 } as const],
]);
/** The size of an offset, by the command. */
const SEGMENT_WORDS = new Map<number, 4 | 8>([
  [0x1, 4],
  [0x19, 8],
]);
const WRITABLE = 0x2;
/** A Java class starts as a fat file does, and has a version of 45 or more where this count is. */
const MAX_SLICES = 16;
const MAX_COMMANDS = 0xffff;

export const MACH_O_MAGICS = [...THIN.keys(), ...FAT.keys()];

const MACHINES = new Map([
  [7, "x86"],
  [12, "ARM"],
  [18, "PowerPC"],
  [0x1000007, "x64"],
  [0x100000c, "ARM64"],
]);

/** A fat file has one program for each processor. */
export function readMachO(file: Region): Program[] {
  const fat = FAT.get(file.u32(0));
  if (!fat) return [readThin(file)];
  const number = numbersOf(file, false);
  const count = number(4, 4);
  if (count === 0 || count > MAX_SLICES) throw notMachO();
  return Array.from({ length: count }, (_, index) => {
    const at = 16 + index * fat.entrySize;
    return readThin(file.part("the code for one processor", number(at, fat.word), number(at + fat.word, fat.word)));
  });
}

function readThin(file: Region): Program {
  const thin = THIN.get(file.u32(0));
  if (!thin) throw notMachO();
  const header = numbersOf(file, thin.isLittleEndian);
  const [machine, type, count] = [header(4, 4), header(12, 4), header(16, 4)];
  if (machine === 0 || type === 0 || count > MAX_COMMANDS) throw notMachO();

  const commands = file.part("the list of load commands", thin.headerSize, header(20, 4));
  const number = numbersOf(commands, thin.isLittleEndian);
  const constants: Region[] = [];
  for (let index = 0, at = 0; index < count; index++, at += number(at + 4, 4)) {
    if (number(at + 4, 4) < 8) throw notMachO();
    const word = SEGMENT_WORDS.get(number(at, 4));
    if (!word) continue;
    // After the command's name come its address and size in memory, those in the file, and two protections.
    const segment = file.part("a segment", number(at + 24 + 2 * word, word), number(at + 24 + 3 * word, word));
    if (!(number(at + 28 + 4 * word, 4) & WRITABLE)) constants.push(segment);
  }
  return { file, machine: machineName(MACHINES, machine), constants };
}

function notMachO(): Error {
  return malformed("It starts as a Mach-O file does, but has no Mach-O header.");
}
