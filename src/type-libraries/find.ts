// A type library is a file of its own, or a TYPELIB resource of a PE file.
import type { ByteSource } from "../base/byte-source.js";
import { toLatin1 } from "../base/encodings.js";
import { StrongNameError, unlessMalformed } from "../base/errors.js";
import { Region } from "../base/region.js";
import { isPeFile, PeImage } from "../pe/image.js";
import { readWin32Resources } from "../pe/win32-resources.js";
import type { TypeLibrary } from "./model.js";
import { readMsft } from "./msft.js";

/** Wine's mshtml, the largest that we have seen, has 1.2 MB. */
const MAX_MEGABYTES = 64;
const MAX_RESOURCES = 256;

/** By its first bytes alone. */
export function isTypeLibraryFile(source: ByteSource): boolean {
  return ["MSFT", "SLTG"].includes(magicOf(source));
}

/** By resource number. A file of its own counts as number 1. */
export function typeLibrariesIn(source: ByteSource): Map<number, () => TypeLibrary> {
  if (isTypeLibraryFile(source)) return new Map([[1, () => readTypeLibrary(new Region(source, "the type library"))]]);
  const resources = isPeFile(source) ? [...readWin32Resources(new PeImage(source), "TYPELIB")] : [];
  return new Map(
    resources
      .flatMap(([id, open]) => (typeof id === "number" ? [[id, () => readTypeLibrary(open())] as const] : []))
      .slice(0, MAX_RESOURCES),
  );
}

/** For a search among files that may be anything. */
export function soundTypeLibrariesIn(source: ByteSource): { resource: number; library: TypeLibrary }[] {
  return [...(unlessMalformed(() => typeLibrariesIn(source)) ?? [])].flatMap(([resource, read]) => {
    const library = unlessMalformed(read);
    return library ? { resource, library } : [];
  });
}

export function openTypeLibrary(source: ByteSource, resource = 1): TypeLibrary {
  const libraries = typeLibrariesIn(source);
  const read = libraries.get(resource);
  if (read) return read();
  if (libraries.size === 0) {
    const reason = isPeFile(source) ? "It has no type library among its resources." : "It is not a type library.";
    throw new StrongNameError("malformed", reason, "Name a .tlb or .olb file, or the COM server that holds one.");
  }
  const reason = `It has no type library number ${resource}, only ${[...libraries.keys()].join(", ")}.`;
  throw new StrongNameError("malformed", reason, "Put a backslash and the number after the file's name.");
}

function readTypeLibrary(file: Region): TypeLibrary {
  const refusal = (reason: string, fix: string): StrongNameError => new StrongNameError("malformed", reason, fix);
  if (magicOf(file) === "SLTG")
    throw refusal(
      "It is a type library in the old SLTG format, which is not read.",
      "Compile its IDL again with MIDL or widl.",
    );
  if (magicOf(file) !== "MSFT") throw refusal("Its TYPELIB resource is not a type library.", "Get a clean copy.");
  if (file.size > MAX_MEGABYTES * 2 ** 20)
    throw refusal(`Its type library is larger than ${MAX_MEGABYTES} MiB.`, "Split it.");
  return readMsft(file);
}

function magicOf(source: ByteSource): string {
  return toLatin1(new Region(source, "the file").bytes(0, Math.min(4, source.size)));
}
