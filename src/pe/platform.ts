import type { CliHeader } from "./cli-header.js";
import { HEADER_FIELDS, type PeImage } from "./image.js";

const IL_ONLY = 0x1;
const REQUIRES_32_BITS = 0x2;
const PREFERS_32_BITS = 0x20000;

/** What a new assembly can be built for. */
export const PLATFORMS = {
  anycpu: { machine: 0x14c, cliFlags: IL_ONLY, isPe32Plus: false },
  anycpu32bitpreferred: { machine: 0x14c, cliFlags: IL_ONLY | REQUIRES_32_BITS | PREFERS_32_BITS, isPe32Plus: false },
  x86: { machine: 0x14c, cliFlags: IL_ONLY | REQUIRES_32_BITS, isPe32Plus: false },
  arm: { machine: 0x1c4, cliFlags: IL_ONLY, isPe32Plus: false },
  x64: { machine: 0x8664, cliFlags: IL_ONLY, isPe32Plus: true },
  itanium: { machine: 0x200, cliFlags: IL_ONLY, isPe32Plus: true },
  arm64: { machine: 0xaa64, cliFlags: IL_ONLY, isPe32Plus: true },
} as const;

export type Platform = keyof typeof PLATFORMS;

const MACHINES = new Map([
  [0x14c, "x86"],
  [0x1c0, "ARM"],
  [0x1c4, "ARM"],
  [0x200, "Itanium"],
  [0x5064, "RISC-V 64"],
  [0x6264, "LoongArch64"],
  [0x8664, "x64"],
  [0xaa64, "ARM64"],
]);

/** ReadyToRun code for another system than Windows has its machine XORed with one of these. */
const SYSTEMS = new Map([
  [0, ""],
  [0x1992, " (SunOS)"],
  [0x1993, " (NetBSD)"],
  [0x4644, " (macOS)"],
  [0x7b79, " (Linux)"],
  [0xadc4, " (FreeBSD)"],
]);

export function platformOf(image: PeImage, cliHeader: CliHeader | undefined): string {
  const machine = image.ntHeaders.u16(HEADER_FIELDS.machine);
  if (cliHeader && isAnyCpu(image, cliHeader))
    return cliHeader.flags & REQUIRES_32_BITS ? "AnyCPU (32-bit preferred)" : "AnyCPU";
  for (const [mask, system] of SYSTEMS) if (MACHINES.has(machine ^ mask)) return MACHINES.get(machine ^ mask) + system;
  return `machine 0x${machine.toString(16)}`;
}

export function isAnyCpu(image: PeImage, { flags }: CliHeader): boolean {
  const isBound = (flags & (REQUIRES_32_BITS | PREFERS_32_BITS)) === REQUIRES_32_BITS;
  return image.ntHeaders.u16(HEADER_FIELDS.machine) === PLATFORMS.anycpu.machine && (flags & IL_ONLY) !== 0 && !isBound;
}

/** C++/CLI and its like. */
export function isMixedMode({ flags, managedNativeHeader }: CliHeader): boolean {
  return !(flags & IL_ONLY) && !managedNativeHeader;
}
