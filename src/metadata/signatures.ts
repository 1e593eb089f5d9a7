// The blobs of types, members and attributes, for a new assembly (ECMA-335 II.23.2 and II.23.3).
import { encodeUtf8 } from "../base/encodings.js";
import { encodeCompressed } from "./blob-reader.js";
import { encodeIndex } from "./schema.js";
import { rowOf, type Token, tableOf } from "./tokens.js";

/** A blob or a part of one. Plain arrays are the quickest to put together. */
export type Encoded = readonly number[];
export type TypeToken = Token<"TypeDef" | "TypeRef" | "TypeSpec">;

export const ELEMENT = {
  void: 0x01,
  boolean: 0x02,
  int8: 0x04,
  uint8: 0x05,
  int16: 0x06,
  uint16: 0x07,
  int32: 0x08,
  uint32: 0x09,
  int64: 0x0a,
  uint64: 0x0b,
  float32: 0x0c,
  float64: 0x0d,
  string: 0x0e,
  pointer: 0x0f,
  byReference: 0x10,
  valueType: 0x11,
  class: 0x12,
  typeParameter: 0x13,
  array: 0x14,
  genericInstance: 0x15,
  nativeInt: 0x18,
  nativeUint: 0x19,
  object: 0x1c,
  vector: 0x1d,
  requiredModifier: 0x1f,
  optionalModifier: 0x20,
  systemType: 0x50,
  boxed: 0x51,
  enum: 0x55,
} as const;

/** The first byte of a signature. */
export const KIND = { static: 0x00, field: 0x06, locals: 0x07, instance: 0x20, property: 0x28 } as const;

export function compressed(value: number): Encoded {
  return value < 0x80 ? [value] : [...encodeCompressed(value)];
}

export function typeIndex(type: TypeToken): Encoded {
  return compressed(encodeIndex("TypeDefOrRef", tableOf(type), rowOf(type)));
}

export function methodSignature(kind: "static" | "instance", result: Encoded, parameters: readonly Encoded[]): Encoded {
  const signature = [KIND[kind], ...compressed(parameters.length), ...result];
  for (const parameter of parameters) signature.push(...parameter);
  return signature;
}

export function fieldSignature(type: Encoded): Encoded {
  return [KIND.field, ...type];
}

export function localsSignature(types: readonly Encoded[]): Encoded {
  return [KIND.locals, ...compressed(types.length), ...types.flat()];
}

export function serString(text: string): Encoded {
  const bytes = encodeUtf8(text);
  return [...compressed(bytes.length), ...bytes];
}

/** With no named arguments. */
export function attributeValue(...encodedArguments: Encoded[]): Encoded {
  return [1, 0, ...encodedArguments.flat(), 0, 0];
}
