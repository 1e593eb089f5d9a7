import { type ByteSource, patched, sameContent } from "../base/byte-source.js";
import { equalBytes } from "../base/bytes.js";
import { cliHeaderPatch } from "../pe/cli-header.js";
import { zeroed } from "../pe/image.js";
import type { SignableAssembly } from "./assembly.js";
import { withSignedFlag } from "./sign.js";
import { strongNameDigest } from "./signed-ranges.js";

/** `flags` is a difference in the CLI flags too, and `uncovered` one only in bytes that a strong name leaves out. */
export type Difference = "none" | "signature" | "flags" | "uncovered" | "content";

export function compareAssemblies(a: SignableAssembly, b: SignableAssembly): Difference {
  if (sameContent(a.image.source, b.image.source)) return "none";
  const sameSignedBytes = equalBytes(contentDigest(a), contentDigest(b));
  if (sameContent(withoutSignature(a), withoutSignature(b))) return sameSignedBytes ? "signature" : "flags";
  return sameSignedBytes ? "uncovered" : "content";
}

function contentDigest(assembly: SignableAssembly): Uint8Array {
  return strongNameDigest(withSignedFlag(assembly), "sha256");
}

function withoutSignature({ image, cliHeader, slot }: SignableAssembly): ByteSource {
  return patched(image.source, [zeroed(slot), zeroed(image.checksumField), cliHeaderPatch(cliHeader, "flags", 0)]);
}
