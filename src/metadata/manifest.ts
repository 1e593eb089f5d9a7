import { malformed } from "../base/errors.js";
import type { Metadata } from "./metadata.js";
import type { Row } from "./schema.js";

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

function readName(metadata: Metadata, row: Row<"Assembly"> | Row<"AssemblyRef">): AssemblyName {
  return {
    name: metadata.string(row.Name),
    version: [row.MajorVersion, row.MinorVersion, row.BuildNumber, row.RevisionNumber].join("."),
    culture: metadata.string(row.Culture) || "neutral",
  };
}
