import { malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { isPlainFileName } from "../base/text.js";
import type { Metadata } from "./metadata.js";
import type { ManagedCode } from "./module.js";
import { decodeIndex, type Row } from "./schema.js";

// ECMA-335 II.23.1.2, II.23.1.6 and II.23.1.9.
export const HAS_PUBLIC_KEY = 0x1;
const RETARGETABLE = 0x100;
const WINDOWS_RUNTIME = 0x200;
export const RESOURCE_FLAGS = { visibility: 0x7, public: 0x1, private: 0x2 } as const;
export const CONTAINS_NO_METADATA = 0x1;

export interface AssemblyName {
  readonly name: string;
  readonly version: string;
  /** "neutral" where there is none. */
  readonly culture: string;
}

export interface AssemblyDefinition extends AssemblyName {
  /** Empty if the assembly has no strong name. */
  readonly publicKey: Uint8Array;
}

/** Undefined for a module that is not an assembly. */
export function readDefinition(metadata: Metadata): AssemblyDefinition | undefined {
  const { Assembly } = metadata.tables;
  if (Assembly.rowCount === 0) return undefined;
  if (Assembly.rowCount > 1) throw malformed("Its metadata has more than one Assembly row.");
  const row = Assembly.row(1);
  return { ...readName(metadata, row), publicKey: metadata.smallBlob(row.PublicKey) };
}

export interface AssemblyReference extends AssemblyName {
  readonly row: number;
  /** A whole key, a token or nothing. */
  readonly keyOrToken: Uint8Array;
  readonly hasWholeKey: boolean;
  /** The runtime binds it to an assembly of its own choice, whatever the token. */
  readonly isRedirected: boolean;
  /** It is redirected because it names a portable framework, and not because it is a Windows Runtime component. */
  readonly isRetargetable: boolean;
}

export function readReferences(metadata: Metadata): AssemblyReference[] {
  return metadata.tables.AssemblyRef.map((values, row) => ({
    ...readName(metadata, values),
    row,
    keyOrToken: metadata.smallBlob(values.PublicKeyOrToken),
    hasWholeKey: (values.Flags & HAS_PUBLIC_KEY) !== 0,
    isRedirected: (values.Flags & (RETARGETABLE | WINDOWS_RUNTIME)) !== 0,
    isRetargetable: (values.Flags & RETARGETABLE) !== 0,
  }));
}

export interface ManifestResource {
  readonly row: number;
  readonly name: string;
  readonly isPublic: boolean;
  /** Undefined if it is in another file. */
  readonly content: Region | undefined;
}

export function readResources({ image, cliHeader, metadata }: ManagedCode): ManifestResource[] {
  const all = cliHeader.resources && image.regionAt("the resources", cliHeader.resources);
  return metadata.tables.ManifestResource.map(({ Offset, Flags, Name, Implementation }, row) => {
    const name = metadata.string(Name);
    const isEmbedded = decodeIndex("Implementation", Implementation).row === 0;
    if (isEmbedded && !all) throw malformed(`It names the resource ${name}, but has no resources.`);
    const content = isEmbedded ? all?.part(`the resource ${name}`, Offset + 4, all.u32(Offset)) : undefined;
    return { row, name, isPublic: (Flags & RESOURCE_FLAGS.visibility) === RESOURCE_FLAGS.public, content };
  });
}

export interface MemberFile {
  readonly row: number;
  readonly name: string;
  readonly hash: Uint8Array;
  /** A module, and not a linked resource. */
  readonly hasMetadata: boolean;
}

export function readMemberFiles(metadata: Metadata): MemberFile[] {
  const names = new Set<string>();
  return metadata.tables.File.map(({ Flags, Name, HashValue }, row) => {
    const name = metadata.string(Name);
    if (names.size === names.add(name.toLowerCase()).size) throw malformed(`It names the member file ${name} twice.`);
    // The name is opened beside the manifest, so it must not lead anywhere else.
    if (!isPlainFileName(name)) throw malformed(`It names a member file by a path, "${name}".`);
    return { row, name, hash: metadata.smallBlob(HashValue), hasMetadata: (Flags & CONTAINS_NO_METADATA) === 0 };
  });
}

/** One to four numbers, as four. Undefined for anything else, and for 65535, which the runtime takes as "any". */
export function parseShortVersion(text: string): string | undefined {
  const parts = /^\d+(\.\d+){0,3}$/.test(text) ? text.split(".").map(Number) : [Number.NaN];
  return parts.every((part) => part < 0xffff) ? [...parts, 0, 0, 0].slice(0, 4).join(".") : undefined;
}

function readName(metadata: Metadata, row: Row<"Assembly"> | Row<"AssemblyRef">): AssemblyName {
  return {
    name: metadata.string(row.Name),
    version: [row.MajorVersion, row.MinorVersion, row.BuildNumber, row.RevisionNumber].join("."),
    culture: metadata.string(row.Culture) || "neutral",
  };
}
