// Puts changed metadata into a new section, and leaves IL, native code and everything else where it is.
import { type ByteSource, joined, type Patch, patched, type Splice, spliced, zeros } from "../base/byte-source.js";
import { cannotRewrite, StrongNameError } from "../base/errors.js";
import { padding } from "../base/region.js";
import { holdsCodeOrData, type Module } from "../metadata/module.js";
import { appendSection, nextSectionAddress } from "../pe/append-section.js";
import { cliHeaderPatch } from "../pe/cli-header.js";
import { anyOverlap, type DataDirectory } from "../pe/image.js";

const PARTS = ["metadata", "resources", "strongNameSignature"] as const;
type Part = (typeof PARTS)[number];

/** A part that is not given stays as it is. The checksum is left for the caller. */
export function writeModule(module: Module, parts: Partial<Record<Part, ByteSource>>): ByteSource {
  const { image, cliHeader } = module;
  requireOnlyOneCopy(module);
  const pieces: (ByteSource | Uint8Array)[] = [];
  const pointers: Patch[] = [];
  const wiped: Splice[] = [];
  let address = nextSectionAddress(image);
  for (const part of PARTS) {
    const content = parts[part];
    if (!content) continue;
    const filler = padding(content.size, 8);
    pieces.push(content, filler);
    pointers.push(cliHeaderPatch(cliHeader, part, address, content.size));
    address += content.size + filler.length;
    wiped.push(...wipe(module, part === "metadata" ? cliHeader.metadataDirectory : cliHeader[part]));
  }
  if (anyOverlap([...wiped, cliHeader.region])) throw cannotRewrite("The parts that its CLI header names overlap.");
  return appendSection(image, patched(spliced(image.source, wiped), pointers), joined(pieces));
}

/** Otherwise tools that search a file would find the old names. */
function wipe(module: Module, old: DataDirectory | undefined): Splice[] {
  if (!old || holdsCodeOrData(module, old)) return [];
  const { offset, size } = module.image.regionAt("a part that the CLI header names", old);
  return [{ offset, size, content: zeros(size) }];
}

function requireOnlyOneCopy({ cliHeader }: Module): void {
  if (!cliHeader.managedNativeHeader) return;
  throw new StrongNameError(
    "cannot-rewrite",
    "It is a ReadyToRun image, whose native code holds its own copy of the references and a fixed layout.",
    "Sign the IL assembly first, and compile that to ReadyToRun.",
  );
}
