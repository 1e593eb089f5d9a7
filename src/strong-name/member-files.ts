// The other files of a multi-file assembly. The manifest holds a hash of each, and the strong name covers the manifest.
import { type ByteSource, chunksOf, readBytes, sourceOf } from "../base/byte-source.js";
import { equalBytes } from "../base/bytes.js";
import { fromLatin1, toLatin1 } from "../base/encodings.js";
import { hasCode, malformed, unlessMalformed } from "../base/errors.js";
import { hashOfAlgorithmId, hashParts } from "../crypto/hash.js";
import { readMemberFiles } from "../metadata/manifest.js";
import type { Metadata } from "../metadata/metadata.js";
import { readModule } from "../metadata/module.js";
import { identityToken, readAssembly } from "./assembly.js";
import { errorFinding, type Finding } from "./findings.js";

const CALG_MD5 = 0x8003;
const MAX_TEXT_FILE_BYTES = 4 * 2 ** 20;

/** Opens a file that lies beside an assembly, for as long as `use` runs. Rejects with `not-found` if there is none. */
export type OpenSibling = <T>(name: string, use: (source: ByteSource) => Promise<T>) => Promise<T>;

/** With the Assembly row's algorithm, which plays no part in the strong name itself. */
export function memberHash(manifest: Metadata, member: ByteSource): Promise<Uint8Array> {
  return hashWith(manifest.tables.Assembly.cell(1, "HashAlgId"), member);
}

export function isMemberHash(algorithmId: number): boolean {
  return algorithmId === CALG_MD5 || hashOfAlgorithmId(algorithmId) !== undefined;
}

export async function hashWith(algorithmId: number, member: ByteSource): Promise<Uint8Array> {
  const hash = hashOfAlgorithmId(algorithmId);
  if (hash) return hashParts(hash, [member]);
  if (algorithmId !== CALG_MD5)
    throw malformed(`It names the unknown hash 0x${algorithmId.toString(16)} for its files.`);
  const md5 = (await import("@noble/hashes/legacy.js")).md5.create();
  for (const chunk of chunksOf(member)) md5.update(chunk);
  return md5.digest();
}

/** None for a file that cannot be read. */
export function memberNames(source: ByteSource): string[] {
  const module = unlessMalformed(() => readModule(source));
  return (module && unlessMalformed(() => readMemberFiles(module.metadata))?.map(({ name }) => name)) ?? [];
}

export function isModule(source: ByteSource): boolean {
  return unlessMalformed(() => readModule(source))?.metadata.tables.Assembly.rowCount === 0;
}

export async function memberProblems(manifest: Metadata, openSibling: OpenSibling): Promise<Finding[]> {
  const problems: Finding[] = [];
  for (const { name, hash } of readMemberFiles(manifest)) {
    const matches = async (source: ByteSource): Promise<boolean> =>
      equalBytes(await memberHash(manifest, source), hash);
    try {
      await openSibling(name, async (source) => {
        if (!(await matches(source))) problems.push(changed(name, await differsInLineEnds(source, matches)));
      });
    } catch (error) {
      if (!hasCode(error, "not-found", "read-failed")) throw error;
      const message =
        error.code === "not-found"
          ? `Its member file ${name} is missing. Put it beside the assembly.`
          : `Its member file ${name} cannot be read. ${errorFinding(error).message}`;
      problems.push({ code: "member-missing", message });
    }
  }
  return problems;
}

async function differsInLineEnds(
  source: ByteSource,
  matches: (source: ByteSource) => Promise<boolean>,
): Promise<boolean> {
  if (source.size > MAX_TEXT_FILE_BYTES) return false;
  const text = toLatin1(readBytes(source));
  for (const lineEnd of ["\n", "\r\n"]) {
    if (await matches(sourceOf(fromLatin1(text.replace(/\r?\n/g, lineEnd))))) return true;
  }
  return false;
}

function changed(name: string, onlyLineEnds: boolean): Finding {
  const explanation = onlyLineEnds
    ? "Only its line ends differ, as after a Git checkout. Restore them, and mark the file -text in .gitattributes."
    : "Get a clean copy; if the change is yours, sign again: sn -Ra <assembly> <pair>.";
  return {
    code: "member-hash",
    message: `Its member file ${name} does not have the hash that was signed. ${explanation}`,
  };
}

/** That of the assembly with this name in the same folder, if there is one. */
export async function identityBeside(
  name: string,
  openSibling: OpenSibling,
): Promise<{ token: string | null; version: string } | undefined> {
  if (/[/\\:\0]/.test(name)) return undefined;
  for (const extension of [".dll", ".exe"]) {
    const identity = await openSibling(name + extension, async (source) => {
      const file = readAssembly(source);
      return typeof file === "string" ? undefined : { token: identityToken(file), version: file.definition.version };
    }).catch((error: unknown) => {
      // A file that cannot be read is reported in its own right.
      if (!hasCode(error, "not-found", "read-failed", "malformed", "bad-archive")) throw error;
    });
    if (identity) return identity;
  }
  return undefined;
}
