// The types of an attribute's arguments, as far as finding their sizes needs (ECMA-335 II.23.2 and II.23.3).
import { attributeType } from "../metadata/attributes.js";
import { BlobReader } from "../metadata/blob-reader.js";
import { requireShallow } from "../metadata/members.js";
import type { Metadata } from "../metadata/metadata.js";
import { decodeIndex } from "../metadata/schema.js";
import { ELEMENT } from "../metadata/signatures.js";

export type ArgumentType =
  | { readonly kind: "fixed"; readonly size: number }
  | { readonly kind: "enum"; readonly name: string }
  | { readonly kind: "array"; readonly of: ArgumentType }
  | { readonly kind: "string" | "type" | "boxed" | "other" };

/** From BOOLEAN, 0x02, to R8, 0x0D. */
const PRIMITIVE_SIZES = [1, 2, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8];

/** A number or a string, which signatures and values encode alike. */
export function simpleType(element: number): ArgumentType | undefined {
  const size = PRIMITIVE_SIZES[element - 2];
  if (size !== undefined) return { kind: "fixed", size };
  return element === ELEMENT.string ? { kind: "string" } : undefined;
}

export function constructorParameters(metadata: Metadata, attributeRow: number): ArgumentType[] {
  const { CustomAttribute, MethodDef, MemberRef, TypeSpec } = metadata.tables;
  const owner = attributeType(metadata, attributeRow);
  const instance = owner.table === "TypeSpec" && new BlobReader(metadata.blob(TypeSpec.cell(owner.row, "Signature")));
  const typeArguments =
    instance && instance.u8() === ELEMENT.genericInstance ? readInstance(instance, [], 0).typeArguments : [];

  const { table, row } = decodeIndex("CustomAttributeType", CustomAttribute.cell(attributeRow, "Type"));
  const index = table === "MethodDef" ? MethodDef.cell(row, "Signature") : MemberRef.cell(row, "Signature");
  const signature = new BlobReader(metadata.blob(index), 1);
  // The return type comes first.
  return repeat(signature.compressed() + 1, () => readType(signature, typeArguments, 0)).slice(1);
}

function readType(reader: BlobReader, typeArguments: readonly ArgumentType[], depth: number): ArgumentType {
  requireShallow(depth);
  const inner = (): ArgumentType => readType(reader, typeArguments, depth + 1);
  const element = reader.u8();
  switch (element) {
    case ELEMENT.object:
      return { kind: "boxed" };
    case ELEMENT.vector:
      return { kind: "array", of: inner() };
    case ELEMENT.valueType:
      return { kind: "enum", name: `#${reader.compressed()}` };
    case ELEMENT.class:
      // System.Type is the only class that an argument can have.
      reader.compressed();
      return { kind: "type" };
    case ELEMENT.typeParameter:
      return typeArguments[reader.compressed()] ?? { kind: "other" };
    case ELEMENT.genericInstance:
      return readInstance(reader, typeArguments, depth + 1).type;
    case ELEMENT.requiredModifier:
    case ELEMENT.optionalModifier:
      reader.compressed();
      return inner();
    case ELEMENT.pointer:
      inner();
      return { kind: "other" };
    case ELEMENT.array:
      // The element type, the rank, and then the sizes and the lower bounds.
      inner();
      reader.compressed();
      repeat(2, () => repeat(reader.compressed(), () => reader.compressed()));
      return { kind: "other" };
    default:
      return simpleType(element) ?? { kind: "other" };
  }
}

/** An enum that is nested in a generic type is one too. */
function readInstance(
  reader: BlobReader,
  outer: readonly ArgumentType[],
  depth: number,
): { type: ArgumentType; typeArguments: ArgumentType[] } {
  const type = readType(reader, outer, depth);
  return { type, typeArguments: repeat(reader.compressed(), () => readType(reader, outer, depth)) };
}

/** Grows as it goes, so that a false count ends at the end of the blob and not in an allocation. */
export function repeat<T>(count: number, read: () => T): T[] {
  const items: T[] = [];
  while (items.length < count) items.push(read());
  return items;
}
