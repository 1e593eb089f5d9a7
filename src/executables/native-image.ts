// Programs and libraries that hold no .NET code, for any system.
import type { ByteSource } from "../base/byte-source.js";
import { Region } from "../base/region.js";
import { isPeFile, PeImage } from "../pe/image.js";
import { platformOf } from "../pe/platform.js";
import { ELF_MAGIC, readElf } from "./elf.js";
import { MACH_O_MAGICS, readMachO } from "./mach-o.js";
import type { Program } from "./program.js";

/** As many as `startsLikeProgram` looks at. */
export const MAGIC_SIZE = 4;

export interface NativeImage {
  readonly format: "PE" | "ELF" | "Mach-O";
  readonly programs: readonly Program[];
}

export function startsLikeProgram(source: ByteSource): boolean {
  return isPeFile(source) || [ELF_MAGIC, ...MACH_O_MAGICS].includes(magicOf(source));
}

/** Undefined for a managed file, and for any other format. */
export function readNativeImage(source: ByteSource): NativeImage | undefined {
  if (isPeFile(source)) return readNativePe(new PeImage(source));
  const [file, magic] = [new Region(source, "the file"), magicOf(source)];
  if (magic === ELF_MAGIC) return { format: "ELF", programs: [readElf(file)] };
  return MACH_O_MAGICS.includes(magic) ? { format: "Mach-O", programs: readMachO(file) } : undefined;
}

export function nativePlatform({ format, programs }: NativeImage): string {
  return `${programs.map(({ machine }) => machine).join(" and ")} (${format})`;
}

export function magicOf(source: ByteSource): number {
  return source.size < MAGIC_SIZE ? 0 : new Region(source, "the file", 0, MAGIC_SIZE).u32(0);
}

function readNativePe(image: PeImage): NativeImage | undefined {
  if (image.directory("cliHeader")) return undefined;
  const constants = image.sections.filter(({ isWritable }) => !isWritable).map(({ raw }) => raw);
  return { format: "PE", programs: [{ file: image.file, machine: platformOf(image, undefined), constants }] };
}
