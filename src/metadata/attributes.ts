// Finding custom attributes by the name of their type (ECMA-335 II.22.10).
import { malformed } from "../base/errors.js";
import { BlobReader } from "./blob-reader.js";
import { declaringType } from "./members.js";
import type { Metadata } from "./metadata.js";
import { decodeIndex, encodeIndex, type RowId } from "./schema.js";

export const TARGET_FRAMEWORK_ATTRIBUTE = "System.Runtime.Versioning.TargetFrameworkAttribute";
export const FRIEND_ATTRIBUTE = "System.Runtime.CompilerServices.InternalsVisibleToAttribute";
const PROLOG = 0x0001;

/** Several attributes are sought in one file, and the table may be long. */
const ON_ASSEMBLY = new WeakMap<Metadata, readonly { row: number; type: RowId; shortName: string | undefined }[]>();

/** The CustomAttribute rows that put an attribute of this type on the assembly. */
export function assemblyAttributeRows(metadata: Metadata, fullName: string): number[] {
  const attributes =
    ON_ASSEMBLY.get(metadata) ??
    metadata.tables.CustomAttribute.rowsWhere("Parent", encodeIndex("HasCustomAttribute", "Assembly", 1)).map((row) => {
      const type = attributeType(metadata, row);
      return { row, type, shortName: namePart(metadata, type, "TypeName") };
    });
  ON_ASSEMBLY.set(metadata, attributes);
  const wanted = fullName.slice(fullName.lastIndexOf(".") + 1);
  return attributes
    .filter(({ type, shortName }) => shortName === wanted && typeName(metadata, type) === fullName)
    .map(({ row }) => row);
}

/** A reader at the attribute's first argument. */
export function attributeArguments(metadata: Metadata, row: number): BlobReader {
  const reader = new BlobReader(metadata.blob(metadata.tables.CustomAttribute.cell(row, "Value")));
  if (reader.u16() !== PROLOG) throw malformed("A custom attribute in its metadata is damaged.");
  return reader;
}

/** Undefined for a generic attribute. */
export function attributeTypeName(metadata: Metadata, row: number): string | undefined {
  return typeName(metadata, attributeType(metadata, row));
}

/** The first argument of each such attribute on the assembly, for those that take a string. */
export function assemblyAttributeTexts(metadata: Metadata, fullName: string): string[] {
  return assemblyAttributeRows(metadata, fullName).flatMap((row) => attributeArguments(metadata, row).string() ?? []);
}

export function isForCore(metadata: Metadata): boolean {
  return assemblyAttributeTexts(metadata, TARGET_FRAMEWORK_ATTRIBUTE).some((target) =>
    target.startsWith(".NETCoreApp"),
  );
}

export function attributeType(metadata: Metadata, row: number): RowId {
  const { CustomAttribute, MemberRef } = metadata.tables;
  const method = decodeIndex("CustomAttributeType", CustomAttribute.cell(row, "Type"));
  if (method.table === "MemberRef") return decodeIndex("MemberRefParent", MemberRef.cell(method.row, "Class"));
  // The core library defines the attributes that it carries.
  if (method.table === "MethodDef") return { table: "TypeDef", row: declaringType(metadata, "MethodDef", method.row) };
  return method;
}

/** With its namespace, and without the types that enclose it. */
export function typeName(metadata: Metadata, type: RowId): string | undefined {
  return (
    [namePart(metadata, type, "TypeNamespace"), namePart(metadata, type, "TypeName")].filter(Boolean).join(".") ||
    undefined
  );
}

function namePart(metadata: Metadata, { table, row }: RowId, column: "TypeName" | "TypeNamespace"): string | undefined {
  return table === "TypeDef" || table === "TypeRef"
    ? metadata.string(metadata.tables[table].cell(row, column))
    : undefined;
}
