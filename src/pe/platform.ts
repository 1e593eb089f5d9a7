import type { CliHeader } from "./cli-header.js";
import { HEADER_FIELDS, type PeImage } from "./image.js";

const IL_ONLY = 0x1;
const REQUIRES_32_BITS = 0x2;
const PREFERS_32_BITS = 0x20000;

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
  const flags = cliHeader?.flags ?? 0;
  if (MACHINES.get(machine) === "x86" && flags & IL_ONLY) {
    if (!(flags & REQUIRES_32_BITS)) return "AnyCPU";
    if (flags & PREFERS_32_BITS) return "AnyCPU (32-bit preferred)";
  }
  for (const [mask, system] of SYSTEMS) if (MACHINES.has(machine ^ mask)) return MACHINES.get(machine ^ mask) + system;
  return `machine 0x${machine.toString(16)}`;
}

/** C++/CLI and its like. */
export function isMixedMode({ flags, managedNativeHeader }: CliHeader): boolean {
  return !(flags & IL_ONLY) && !managedNativeHeader;
}
