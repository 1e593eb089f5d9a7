// The types of an attribute's arguments, as far as finding their sizes needs (ECMA-335 II.23.2 and II.23.3).
import { malformed } from "../base/errors.js";
import { attributeType } from "../metadata/attributes.js";
import { BlobReader } from "../metadata/blob-reader.js";
import type { Metadata } from "../metadata/metadata.js";
import { decodeIndex } from "../metadata/schema.js";

export type ArgumentType =
  | { readonly kind: "fixed"; readonly size: number }
  | { readonly kind: "enum"; readonly name: string }
  | { readonly kind: "array"; readonly of: ArgumentType }
  | { readonly kind: "string" | "type" | "boxed" | "other" };

export const ELEMENT = {
  string: 0x0e,
  pointer: 0x0f,
  valueType: 0x11,
  class: 0x12,
  typeParameter: 0x13,
  array: 0x14,
  genericInstance: 0x15,
  object: 0x1c,
  vector: 0x1d,
  requiredModifier: 0x1f,
  optionalModifier: 0x20,
  systemType: 0x50,
  boxed: 0x51,
  enum: 0x55,
} as const;

/** From BOOLEAN, 0x02, to R8, 0x0D. */
const PRIMITIVE_SIZES = [1, 2, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8];
/** Far more than any program nests, and far less than the stack holds. */
export const MAX_DEPTH = 64;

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
  if (depth > MAX_DEPTH) throw malformed("A signature in its metadata is nested too deeply.");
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
