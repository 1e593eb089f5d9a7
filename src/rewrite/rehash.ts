import { type ByteSource, patched } from "../base/byte-source.js";
import { equalBytes } from "../base/bytes.js";
import { MetadataEditor } from "../metadata/editor.js";
import { type MemberFile, readMemberFiles } from "../metadata/manifest.js";
import type { Metadata } from "../metadata/metadata.js";
import { readManifestModule } from "../strong-name/assembly.js";
import { memberHash, type OpenSibling } from "../strong-name/member-files.js";
import { writeModule } from "./write-module.js";

/** The manifest with the present hash of each member file. It is the same source if none has changed. */
export async function withFreshMemberHashes(source: ByteSource, openSibling: OpenSibling): Promise<ByteSource> {
  const assembly = readManifestModule(source);
  const { metadata } = assembly;
  const stale: (MemberFile & { fresh: Uint8Array })[] = [];
  for (const member of readMemberFiles(metadata)) {
    const fresh = await openSibling(member.name, (content) => memberHash(metadata, content));
    if (!equalBytes(fresh, member.hash)) stale.push({ ...member, fresh });
  }
  if (stale.length === 0) return source;

  if (stale.every(({ row, hash, fresh }) => hash.length === fresh.length && hasOwnHash(metadata, row))) {
    const offsetOf = (row: number): number => metadata.blob(metadata.tables.File.cell(row, "HashValue")).offset;
    return patched(
      source,
      stale.map(({ row, fresh }) => ({ offset: offsetOf(row), bytes: fresh })),
    );
  }
  const editor = new MetadataEditor(metadata);
  for (const { row, fresh } of stale) editor.setBlob("File", row, "HashValue", fresh);
  return writeModule(assembly, { metadata: editor.write() });
}

/** Compilers store equal blobs once, so members that were equal share their hash. */
function hasOwnHash({ tables: { File } }: Metadata, row: number): boolean {
  return File.rowsWhere("HashValue", File.cell(row, "HashValue")).length === 1;
}
