// What an interop assembly holds, as plain data: the rules make it, and `emit/` writes it.
import type { MethodBody } from "../metadata/method-body.js";
import { MSCORLIB, type ReferenceName } from "../metadata/references.js";
import { ELEMENT, type Encoded } from "../metadata/signatures.js";

export interface TypeName {
  /** With its namespace. */
  readonly name: string;
  readonly home: ReferenceName;
}

export interface ManagedType {
  readonly element: number;
  readonly named?: TypeName;
  /** What an array holds, or a reference refers to. */
  readonly of?: ManagedType;
  /** Equal for equal types. */
  readonly key: string;
}

/** All are mscorlib's. */
export interface Attribute {
  readonly type: string;
  readonly parameters: readonly ManagedType[];
  readonly value: Encoded;
}

export interface Constant {
  readonly element: number;
  readonly bytes: Uint8Array;
}

/** A field, a parameter or a result. */
export interface Slot {
  readonly type: ManagedType;
  readonly name?: string | undefined;
  readonly flags?: number;
  readonly marshal?: Encoded | undefined;
  readonly constant?: Constant | undefined;
  readonly attributes?: readonly Attribute[];
}

export interface Field extends Slot {
  readonly name: string;
  readonly offset?: number;
}

/** Every method that repeats another shares its signature. */
export interface Signature {
  readonly result: Slot;
  readonly parameters: readonly Slot[];
  /** Equal for equal parameter types. */
  readonly key: string;
}

/** Gives a method's code the tokens that it needs. */
export interface Tokens {
  type(type: TypeName): number;
  field(type: TypeName, name: string): number;
  method(type: TypeName, method: Pick<Method, "name" | "signature">, kind?: "static"): number;
  string(text: string): number;
}

export interface Method {
  readonly name: string;
  readonly flags: number;
  readonly implementation: number;
  readonly signature: Signature;
  readonly attributes: readonly Attribute[];
  readonly dispId?: number | undefined;
  /** The property or event that it serves. */
  readonly accessor?: Accessor | undefined;
  readonly overrides?: { readonly type: TypeName; readonly method: Method };
  readonly code?: { readonly locals?: readonly ManagedType[]; write(body: MethodBody, tokens: Tokens): void };
}

export interface Accessor {
  readonly role: "getter" | "setter" | "other" | "addOn" | "removeOn";
  readonly of: string;
  /** A property has one even where its methods have none. */
  readonly dispId?: number | undefined;
}

export interface TypeDefinition {
  readonly name: TypeName;
  readonly flags: number;
  readonly base?: TypeName;
  readonly interfaces?: readonly TypeName[];
  readonly layout?: { readonly packing: number; readonly size: number };
  readonly attributes: readonly Attribute[];
  readonly fields?: readonly Field[];
  /** Its properties and events are those that these are accessors of. */
  readonly methods?: readonly Method[];
}

export function coreName(name: string): TypeName {
  return { name, home: MSCORLIB };
}

export function primitive(element: number): ManagedType {
  return { element, key: String(element) };
}

export function classOf(named: TypeName): ManagedType {
  return { element: ELEMENT.class, named, key: `${named.name},${named.home.name}` };
}

export function valueTypeOf(named: TypeName): ManagedType {
  return { ...classOf(named), element: ELEMENT.valueType };
}

export function arrayOf(of: ManagedType): ManagedType {
  return { element: ELEMENT.vector, of, key: `${of.key}[]` };
}

export function referenceTo(of: ManagedType): ManagedType {
  return { element: ELEMENT.byReference, of, key: `${of.key}&` };
}

export const VOID = primitive(ELEMENT.void);
export const BOOLEAN = primitive(ELEMENT.boolean);
export const INT32 = primitive(ELEMENT.int32);
export const STRING = primitive(ELEMENT.string);
export const OBJECT = primitive(ELEMENT.object);
export const GUID = valueTypeOf(coreName("System.Guid"));
export const SYSTEM_OBJECT = coreName("System.Object");
export const ENUMERABLE = coreName("System.Collections.IEnumerable");

export function signatureOf(result: Slot, parameters: readonly Slot[]): Signature {
  return { result, parameters, key: parameters.map(({ type }) => type.key).join(";") };
}

/** With no names, flags or marshalling. */
export function bareSignature(result: ManagedType, ...parameters: ManagedType[]): Signature {
  return signatureOf(
    { type: result },
    parameters.map((type) => ({ type })),
  );
}
