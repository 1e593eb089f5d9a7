import { type ByteSource, overlap } from "../base/byte-source.js";
import { type CliHeader, readCliHeader } from "../pe/cli-header.js";
import { type AddressSpace, type DataDirectory, PeImage } from "../pe/image.js";
import { Metadata } from "./metadata.js";
import type { Table } from "./tables.js";

const NOWHERE: DataDirectory = { rva: 0, size: 0 };

/** A module in any wrapping, with or without an Assembly row. */
export interface ManagedCode {
  readonly image: AddressSpace;
  readonly cliHeader: CliHeader;
  readonly metadata: Metadata;
}

/** One in a PE file. */
export interface Module extends ManagedCode {
  readonly image: PeImage;
}

/** Undefined for a native file. */
export function readModule(source: ByteSource): Module | undefined {
  const image = new PeImage(source);
  const cliHeader = readCliHeader(image);
  return cliHeader && { image, cliHeader, metadata: new Metadata(cliHeader.metadata) };
}

/** Whether a method, a field's data or a PE directory starts or lies within these addresses. */
export function holdsCodeOrData({ image, metadata }: Module, { rva, size }: DataDirectory = NOWHERE): boolean {
  const isHit = (used: DataDirectory = NOWHERE): boolean =>
    overlap({ offset: used.rva, size: used.size }, { offset: rva, size });
  const anyStartsHere = (table: Table<"MethodDef"> | Table<"FieldRVA">): boolean => {
    for (let row = 1; row <= table.rowCount; row++) if (isHit({ rva: table.cell(row, "RVA"), size: 1 })) return true;
    return false;
  };
  return (
    image.loadedDirectories().some(isHit) ||
    anyStartsHere(metadata.tables.MethodDef) ||
    anyStartsHere(metadata.tables.FieldRVA)
  );
}
