// What binding needs to know of a file.
import type { ByteSource } from "../base/byte-source.js";
import { hasCode } from "../base/errors.js";
import { assemblyAttributeRows, isForCore } from "../metadata/attributes.js";
import { type MemberFile, readMemberFiles, readReferences } from "../metadata/manifest.js";
import type { Metadata } from "../metadata/metadata.js";
import { readModule } from "../metadata/module.js";
import { decodeIndex } from "../metadata/schema.js";
import { isFlaggedSigned } from "../pe/cli-header.js";
import { platformOf } from "../pe/platform.js";
import type { FileTree } from "../sets/file-tree.js";
import { referenceToken } from "../strong-name/assembly.js";
import type { State } from "../strong-name/findings.js";
import { examine } from "../strong-name/verify.js";
import type { Identity } from "./identity.js";

const REFERENCE_ASSEMBLY = "System.Runtime.CompilerServices.ReferenceAssemblyAttribute";

export type Bitness = 32 | 64;

export interface Reference extends Identity {
  readonly row: number;
}

export interface AssemblyFile {
  readonly path: string;
  readonly identity: Identity;
  readonly state: State;
  readonly isMarkedSigned: boolean;
  readonly isReferenceAssembly: boolean;
  readonly isForCore: boolean;
  readonly platform: string;
  /** Those through which it uses a type. */
  readonly references: readonly Reference[];
  /** By the full name of each type that has moved. */
  readonly forwarders: ReadonlyMap<string, Reference>;
  readonly members: readonly MemberFile[];
}

export interface OtherFile {
  readonly path: string;
  readonly identity?: undefined;
  readonly state: State;
  /** Why it cannot be loaded, as a sentence. */
  readonly fault: string;
}

/** Reads each file once. */
export class AssemblyFiles {
  readonly #tree: FileTree;
  readonly #known = new Map<string, AssemblyFile | OtherFile>();

  constructor(tree: FileTree) {
    this.#tree = tree;
  }

  async read(path: string): Promise<AssemblyFile | OtherFile> {
    const place = this.#tree.paths.resolve(path);
    const file =
      this.#known.get(place) ??
      (await this.#tree
        .open(path, (source) => describe(path, source))
        .catch((error: unknown): OtherFile => {
          if (!hasCode(error, "not-found", "read-failed", "malformed")) throw error;
          return { path, state: "malformed", fault: error.reason };
        }));
    this.#known.set(place, file);
    return file;
  }

  /** For a member module. */
  referencesOf(path: string): Promise<Reference[]> {
    return this.#fromMetadata(path, (metadata) => usedOf(metadata, allReferences(metadata)));
  }

  /** Most references never meet a forwarder, so these names are read only on demand. */
  typesUsed(path: string, reference: Reference): Promise<string[]> {
    return this.#fromMetadata(path, (metadata) => {
      const rows = [...typeReferences(metadata)].filter(({ assembly }) => assembly === reference.row);
      return rows.map(({ row }) => typeName(metadata, metadata.tables.TypeRef.row(row)));
    });
  }

  #fromMetadata<T>(path: string, read: (metadata: Metadata) => T[]): Promise<T[]> {
    return this.#tree.open(path, (source) => {
      const module = readModule(source);
      return module ? read(module.metadata) : [];
    });
  }
}

/** Undefined for a file that runs at either bitness. */
export function bitnessOf({ platform }: AssemblyFile): Bitness | undefined {
  if (platform.startsWith("AnyCPU")) return undefined;
  return /64|Itanium/.test(platform) ? 64 : 32;
}

function describe(path: string, source: ByteSource): AssemblyFile | OtherFile {
  const { result, assembly } = examine(source);
  const { state, token, problems } = result;
  if (!assembly || state === "malformed") {
    const [fault = ""] = problems[0]?.message.split(/(?<=\.) (?=[A-Z])/) ?? [];
    return { path, state, fault };
  }
  const { metadata, image, cliHeader, definition } = assembly;
  const references = allReferences(metadata);
  const forwarders = new Map<string, Reference>();
  for (const type of metadata.tables.ExportedType.map((values) => values)) {
    const { table, row } = decodeIndex("Implementation", type.Implementation);
    const target = table === "AssemblyRef" && references[row - 1];
    if (target) forwarders.set(typeName(metadata, type), target);
  }
  return {
    path,
    identity: { name: definition.name, version: definition.version, culture: definition.culture, token },
    state,
    isMarkedSigned: isFlaggedSigned(cliHeader),
    isReferenceAssembly: assemblyAttributeRows(metadata, REFERENCE_ASSEMBLY).length > 0,
    isForCore: isForCore(metadata),
    platform: platformOf(image, cliHeader),
    references: usedOf(metadata, references),
    forwarders,
    members: readMemberFiles(metadata),
  };
}

function allReferences(metadata: Metadata): Reference[] {
  return readReferences(metadata).map((reference) => {
    const { name, version, culture, row, isRetargetable, isRedirected } = reference;
    const isWindowsRuntime = isRedirected && !isRetargetable;
    return { name, version, culture, token: referenceToken(reference), row, isRetargetable, isWindowsRuntime };
  });
}

function usedOf(metadata: Metadata, references: readonly Reference[]): Reference[] {
  const used = new Set<number>();
  for (const { assembly } of typeReferences(metadata)) used.add(assembly);
  return references.filter(({ row }) => used.has(row));
}

/** A nested type is left out, since the type around it has a row too. */
function* typeReferences({ tables: { TypeRef } }: Metadata): Generator<{ row: number; assembly: number }> {
  for (let row = 1; row <= TypeRef.rowCount; row++) {
    const scope = decodeIndex("ResolutionScope", TypeRef.cell(row, "ResolutionScope"));
    if (scope.table === "AssemblyRef") yield { row, assembly: scope.row };
  }
}

function typeName(metadata: Metadata, type: { TypeName: number; TypeNamespace: number }): string {
  return `${metadata.string(type.TypeNamespace)}.${metadata.string(type.TypeName)}`;
}
