// From a COM type to a managed type and its marshalling (ECMA-335 II.23.4).
import { MAX_DEPTH } from "../../metadata/members.js";
import { compressed, ELEMENT, type Encoded, serString } from "../../metadata/signatures.js";
import { type TypeDescription, VT } from "../../type-libraries/model.js";
import {
  arrayOf,
  BOOLEAN,
  classOf,
  coreName,
  GUID,
  INT32,
  type ManagedType,
  OBJECT,
  primitive,
  referenceTo,
  STRING,
  VOID,
  valueTypeOf,
} from "../definitions.js";
import { type Library, type LibraryType, nameOf } from "../library.js";
import { IID } from "../stdole.js";
import { isGuid, originalOf, type Peeled, peel } from "./aliases.js";
import { coclassFor, interfaceKind, listedInterfaces } from "./ancestry.js";
import { INTEROP } from "./attributes.js";
import { type Conversion, circular } from "./conversion.js";

/** A `retval` is a result that is reached through one more pointer. A `vararg` stays a managed array. */
export type Use = "parameter" | "vararg" | "result" | "retval" | "field" | "element";

export interface Marshalled {
  readonly type: ManagedType;
  readonly marshal?: Encoded | undefined;
  /** What a SAFEARRAY of it holds. */
  readonly vt: number;
  readonly alias?: string | undefined;
  /** It became an IntPtr, for want of a better type. */
  readonly isLost?: boolean;
  /** For a record or a union. */
  readonly record?: LibraryType | undefined;
}

// biome-ignore format: one a line would hide the table below
export const NATIVE = {
  currency: 0x0f, bstr: 0x13, lpstr: 0x14, lpwstr: 0x15, unknown: 0x19, dispatch: 0x1a, struct: 0x1b, interface: 0x1c,
  safeArray: 0x1d, byValueArray: 0x1e, variantBool: 0x25, array: 0x2a, custom: 0x2c, error: 0x2d, unspecified: 0x50,
} as const;

const INT_PTR = primitive(ELEMENT.nativeInt);
const DECIMAL = valueTypeOf(coreName("System.Decimal"));
const LOST: Marshalled = { type: INT_PTR, vt: VT.intPtr, isLost: true };
const MAX_ARRAY_LENGTH = 0x1fffffff;
const ENUMERATOR_MARSHALER = `${INTEROP}.CustomMarshalers.EnumeratorToEnumVariantMarshaler, CustomMarshalers, Version=4.0.0.0, Culture=neutral, PublicKeyToken=b03f5f7f11d50a3a`;

export const ENUMERATOR: Marshalled = {
  type: classOf(coreName("System.Collections.IEnumerator")),
  marshal: [NATIVE.custom, 0, 0, ...serString(ENUMERATOR_MARSHALER), 0],
  vt: VT.unknown,
};

/** The numbers, which a constant can have too. */
export const NUMBER_ELEMENTS = new Map<number, number>([
  [VT.i1, ELEMENT.int8],
  [VT.ui1, ELEMENT.uint8],
  [VT.i2, ELEMENT.int16],
  [VT.ui2, ELEMENT.uint16],
  [VT.i4, ELEMENT.int32],
  [VT.int, ELEMENT.int32],
  [VT.ui4, ELEMENT.uint32],
  [VT.uint, ELEMENT.uint32],
  [VT.i8, ELEMENT.int64],
  [VT.ui8, ELEMENT.uint64],
  [VT.r4, ELEMENT.float32],
  [VT.r8, ELEMENT.float64],
]);

const SIMPLE_TYPES: readonly (readonly [vt: number, type: ManagedType, native?: number])[] = [
  ...[...NUMBER_ELEMENTS].map(([vt, element]) => [vt, primitive(element)] as const),
  [VT.intPtr, INT_PTR],
  [VT.uintPtr, primitive(ELEMENT.nativeUint)],
  [VT.bool, BOOLEAN],
  [VT.date, valueTypeOf(coreName("System.DateTime"))],
  [VT.decimal, DECIMAL],
  [VT.currency, DECIMAL, NATIVE.currency],
  [VT.bstr, STRING, NATIVE.bstr],
  [VT.lpstr, STRING, NATIVE.lpstr],
  [VT.lpwstr, STRING, NATIVE.lpwstr],
  [VT.error, INT32, NATIVE.error],
  [VT.hresult, INT32, NATIVE.error],
  [VT.variant, OBJECT, NATIVE.struct],
  [VT.unknown, OBJECT, NATIVE.unknown],
  [VT.dispatch, OBJECT, NATIVE.dispatch],
];
const SIMPLE = new Map(
  SIMPLE_TYPES.map(([vt, type, native]): [number, Marshalled] => [
    vt,
    { type, vt, marshal: native ? [native] : undefined },
  ]),
);
const BUILT_IN_INTERFACES = new Map<string | undefined, Marshalled | undefined>([
  [IID.unknown, SIMPLE.get(VT.unknown)],
  [IID.dispatch, SIMPLE.get(VT.dispatch)],
  [IID.enumVariant, ENUMERATOR],
]);

export function marshal(
  conversion: Conversion,
  library: Library,
  description: TypeDescription,
  use: Use,
  depth = 0,
): Marshalled {
  if (depth > MAX_DEPTH) throw circular();
  const peeled = peel(description, library);
  const [target, ownPointers] = targetOf(conversion, peeled, use, depth);
  const pointers = Math.max(0, peeled.pointers - ownPointers - (use === "retval" ? 1 : 0));
  const alias = peeled.alias ?? target.alias;
  if (pointers === 0 || (target.isLost && !isParameter(use)))
    return alias === target.alias ? target : { ...target, alias };
  if (pointers > 1 || !isParameter(use) || target.isLost) return { ...LOST, alias };
  return { ...target, type: referenceTo(target.type), alias };
}

/** The VT behind any aliases, if it is a simple type and no pointer. */
export function simpleVt(library: Library, description: TypeDescription): number | undefined {
  const peeled = peel(description, library);
  return peeled.pointers === 0 && peeled.description.kind === "simple" ? peeled.description.vt : undefined;
}

function isParameter(use: Use): boolean {
  return use === "parameter" || use === "vararg";
}

/** What the pointers lead to, and how many of them belong to it. */
function targetOf(
  conversion: Conversion,
  peeled: Peeled,
  use: Use,
  depth: number,
): [target: Marshalled, ownPointers: number] {
  const { description, pointers, type } = peeled;
  if (type) return namedTarget(conversion, type);
  if (description.kind === "safeArray")
    return [safeArray(conversion, marshal(conversion, peeled.library, description.of, "element", depth + 1), use), 0];
  if (description.kind === "array") return [pointers > 0 ? LOST : fixedArray(conversion, peeled, use, depth), 0];
  const vt = description.kind === "simple" ? description.vt : VT.empty;
  if (vt === VT.void && pointers > 0) return [{ type: INT_PTR, vt: VT.intPtr }, 1];
  if (vt === VT.void && use === "result") return [{ type: VOID, vt }, 0];
  if (vt !== VT.bool || use !== "field") return [SIMPLE.get(vt) ?? LOST, 0];
  const asBool = { type: BOOLEAN, marshal: [NATIVE.variantBool], vt };
  return [conversion.options.variantBoolFieldToBool ? asBool : { type: primitive(ELEMENT.int16), vt }, 0];
}

function namedTarget(conversion: Conversion, type: LibraryType): [target: Marshalled, ownPointers: number] {
  return conversion.once(convertNamed, type);
}

function convertNamed(conversion: Conversion, type: LibraryType): [target: Marshalled, ownPointers: number] {
  const original = originalOf(type);
  const { kind, guid } = original.info;
  if (isGuid(original)) return [{ type: GUID, vt: VT.record }, 0];
  if (kind === "enum") return [{ type: valueTypeOf(nameOf(type)), vt: VT.i4 }, 0];
  if (kind === "record" || kind === "union")
    return [{ type: valueTypeOf(nameOf(type)), vt: VT.record, record: original }, 0];
  const builtIn = BUILT_IN_INTERFACES.get(guid);
  if (builtIn) return [builtIn, 1];

  const [first] = kind === "coclass" ? listedInterfaces(original, false) : [original];
  const firstKind = first && interfaceKind(conversion, first);
  if (!firstKind && kind !== "coclass") return [LOST, 1];
  const named = nameOf(coclassFor(conversion, type) ?? type);
  return [
    {
      type: classOf(named),
      marshal: [NATIVE.interface],
      vt: firstKind && firstKind !== "unknown" ? VT.dispatch : VT.unknown,
    },
    1,
  ];
}

/** The last byte is an empty name for the element's type. */
function safeArray({ options }: Conversion, element: Marshalled, use: Use): Marshalled {
  if (element.isLost || element.vt === VT.safeArray || element.vt === VT.array) return LOST;
  const type = options.sysArray && use !== "vararg" ? classOf(coreName("System.Array")) : arrayOf(element.type);
  return { type, marshal: [NATIVE.safeArray, element.vt, 0], vt: VT.safeArray };
}

/** An array of arrays is as flat in memory as one of several ranks. */
function fixedArray(conversion: Conversion, outer: Peeled, use: Use, depth: number): Marshalled {
  let [array, length, of] = [outer, 1, outer.description];
  for (let ranks = 0; array.description.kind === "array" && array.pointers === 0; ranks++) {
    if (ranks > MAX_DEPTH) throw circular();
    [length, of, outer] = [length * array.description.length, array.description.of, array];
    array = peel(of, array.library);
  }
  const element = marshal(conversion, outer.library, of, use === "field" ? "field" : "element", depth + 1);
  if (
    !(length > 0 && length <= MAX_ARRAY_LENGTH) ||
    (use !== "field" && !isParameter(use)) ||
    element.vt === VT.safeArray
  )
    return LOST;
  const native = element.marshal?.[0] ?? (element.type === BOOLEAN ? NATIVE.variantBool : undefined);
  const encoded =
    use === "field"
      ? [NATIVE.byValueArray, ...compressed(length), ...(native ? [native] : [])]
      : [NATIVE.array, native ?? NATIVE.unspecified, 0, ...compressed(length), 0];
  return { ...element, type: arrayOf(element.type), marshal: encoded, vt: VT.array };
}
