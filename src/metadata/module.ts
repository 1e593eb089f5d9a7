import type { ByteSource } from "../base/byte-source.js";
import { type CliHeader, readCliHeader } from "../pe/cli-header.js";
import { PeImage } from "../pe/image.js";
import { Metadata } from "./metadata.js";

/** A managed PE file, with or without an Assembly row. */
export interface Module {
  readonly image: PeImage;
  readonly cliHeader: CliHeader;
  readonly metadata: Metadata;
}

/** Undefined for a native file. */
export function readModule(source: ByteSource): Module | undefined {
  const image = new PeImage(source);
  const cliHeader = readCliHeader(image);
  return cliHeader && { image, cliHeader, metadata: new Metadata(cliHeader.metadata) };
}
