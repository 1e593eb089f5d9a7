// Whether an assembly's signature slot can take a signature.
import { isZeroFilled } from "../base/byte-source.js";
import { malformed, StrongNameError } from "../base/errors.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { holdsCodeOrData } from "../metadata/module.js";
import type { SignableAssembly } from "./assembly.js";

export function hasEmptySlot({ slot }: SignableAssembly): boolean {
  return isZeroFilled(slot);
}

export function slotSizeError({ slot }: SignableAssembly, key: RsaPublicKey): StrongNameError | undefined {
  if (slot.size === key.modulus.length) return undefined;
  return new StrongNameError(
    "signature-size-mismatch",
    `Its signature slot has ${slot.size} bytes, but a ${key.modulus.length * 8}-bit key needs ${key.modulus.length}.`,
    "Build it again with a key of this size. Compilers reserve at least 128 bytes, so use 1024 bits or more.",
  );
}

export function requireUsableSlot(assembly: SignableAssembly, key: RsaPublicKey): void {
  const wrongSize = slotSizeError(assembly, key);
  if (wrongSize) throw wrongSize;
  requireFreeSlot(assembly);
}

/** A tool that moves things about may leave the slot's address behind. Signing would then destroy what lies there now. */
function requireFreeSlot(assembly: SignableAssembly): void {
  if (hasEmptySlot(assembly) || !holdsCodeOrData(assembly, assembly.cliHeader.strongNameSignature)) return;
  throw malformed("Its signature slot lies over its code or data, which a signature would destroy.");
}
