import { type ByteSource, sourceOf } from "../base/byte-source.js";
import { encodeUtf8 } from "../base/encodings.js";
import type { MetadataEditor } from "../metadata/editor.js";
import type { Metadata } from "../metadata/metadata.js";
import type { Finding } from "../strong-name/findings.js";
import { mendNames } from "./display-names.js";
import { renamedNamesIn } from "./name-search.js";
import type { Renames } from "./renames.js";

/** What the steps of mending one module share. */
export interface Mending {
  readonly metadata: Metadata;
  readonly editor: MetadataEditor;
  readonly renames: Renames;
  readonly changes: Finding[];
  readonly warnings: Finding[];
}

/** Mends the assembly names in a text, and records the change. */
export function mendText({ renames, changes }: Mending, code: string, where: string, text: string): string {
  const mended = mendNames(text, renames);
  if (mended !== text) changes.push({ code, message: `In ${where}: ${mended}` });
  return mended;
}

/** For bytes that may be mere data, or that cannot grow where they stand. */
export function warnOfNamesIn({ renames, warnings }: Mending, where: string, content: ByteSource): void {
  warnings.push(...oldNameWarnings(renames, where, content));
}

export function oldNameWarnings(renames: Renames, where: string, content: ByteSource): Finding[] {
  return renamedNamesIn(content, renames).map((name) => ({
    code: "unmended-name",
    message: `The old name "${name}" stays in ${where}. Loading by that name may fail on the .NET Framework.`,
  }));
}

export function warnOfName(mending: Mending, where: string, text: string): void {
  warnOfNamesIn(mending, where, sourceOf(encodeUtf8(text)));
}
