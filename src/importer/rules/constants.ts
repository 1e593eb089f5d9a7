// Default values and a module's constants. What the Constant table cannot hold becomes an attribute.
import { viewOf } from "../../base/bytes.js";
import { encodeUtf16 } from "../../base/encodings.js";
import { ELEMENT } from "../../metadata/signatures.js";
import { type Value, VT } from "../../type-libraries/model.js";
import { type Attribute, type Constant, primitive } from "../definitions.js";
import { type Argument, attribute } from "./attributes.js";
import { type Marshalled, NATIVE, NUMBER_ELEMENTS } from "./marshalling.js";

export interface Fixed {
  readonly constant?: Constant;
  readonly attribute?: Attribute;
}

const SERVICES = "System.Runtime.CompilerServices";
const NULL: Fixed = { constant: { element: ELEMENT.class, bytes: new Uint8Array(4) } };
/** From ELEMENT.int8 on. */
const NUMBER_SIZES = [1, 1, 2, 2, 4, 4, 8, 8, 4, 8];
const DATES = {
  millisecondsPerDay: 86_400_000,
  ticksPerMillisecond: 10_000n,
  epochDay: 693_593,
  min: -657_435,
  max: 2_958_466,
} as const;

function sizeOfNumber(element: number): number {
  return NUMBER_SIZES[element - ELEMENT.int8] ?? 0;
}

/** Empty if .NET cannot say it. */
export function fixedValue(value: Value, { type, marshal = [] }: Marshalled): Fixed {
  const { vt, bytes, text } = value;
  const declared = (type.of && type.element === ELEMENT.byReference ? type.of : type).element;
  const isZero = text === undefined && bytes.every((byte) => byte === 0);
  if (text !== undefined || (isZero && (declared === ELEMENT.string || vt === VT.bstr)))
    return { constant: { element: ELEMENT.string, bytes: encodeUtf16(text ?? "") } };
  if (isZero && (declared === ELEMENT.class || declared === ELEMENT.vector)) return NULL;
  if (isZero && declared === ELEMENT.object) {
    const native =
      marshal[0] === NATIVE.struct ? { [VT.unknown]: NATIVE.unknown, [VT.dispatch]: NATIVE.dispatch }[vt] : marshal[0];
    if (native)
      return { attribute: attribute(`${SERVICES}.${native === NATIVE.unknown ? "IUnknown" : "IDispatch"}Constant`) };
  }

  const element = vt === VT.error || vt === VT.hresult ? ELEMENT.int32 : NUMBER_ELEMENTS.get(vt);
  if (element) return { constant: { element, bytes: bytes.subarray(0, sizeOfNumber(element)) } };
  if (vt === VT.bool)
    return { constant: { element: ELEMENT.boolean, bytes: Uint8Array.of(Number(viewOf(bytes).getUint16(0) !== 0)) } };
  if (vt === VT.date) return dateConstant(viewOf(bytes).getFloat64(0, true));
  if (vt === VT.currency) return currencyConstant(viewOf(bytes).getBigInt64(0, true));
  return isZero ? NULL : {};
}

/** A compiler refuses a literal of another type than its field's, and a library may store any number as a long. */
export function asElement(constant: Constant, element: number): Constant | undefined {
  const isInteger = (kind: number): boolean => kind >= ELEMENT.int8 && kind <= ELEMENT.uint64;
  if (constant.element === element) return constant;
  const view = new DataView(new ArrayBuffer(8));
  const bytes = new Uint8Array(view.buffer);
  const isNegative = constant.element % 2 === 0 && (constant.bytes.at(-1) ?? 0) >= 0x80;
  bytes.fill(isNegative ? 0xff : 0).set(constant.bytes.subarray(0, 8));
  const floats = { [ELEMENT.float32]: view.getFloat32(0, true), [ELEMENT.float64]: view.getFloat64(0, true) };
  const value = isInteger(constant.element)
    ? Number(view.getBigInt64(0, true))
    : floats[constant.element as keyof typeof floats];
  if (value === undefined) return undefined;
  if (element === ELEMENT.boolean) return { element, bytes: Uint8Array.of(Number(value !== 0)) };
  if (element === ELEMENT.float32) view.setFloat32(0, value, true);
  else if (element === ELEMENT.float64) view.setFloat64(0, value, true);
  else if (!isInteger(element) || !isInteger(constant.element)) return undefined;
  return { element, bytes: bytes.subarray(0, sizeOfNumber(element)) };
}

/** An OLE date counts days from 30 December 1899. Before then too, its fraction counts on from midnight. */
function dateConstant(days: number): Fixed {
  if (!(days > DATES.min && days < DATES.max)) return {};
  const { millisecondsPerDay, epochDay } = DATES;
  const milliseconds =
    (epochDay + Math.trunc(days)) * millisecondsPerDay + Math.round(Math.abs(days % 1) * millisecondsPerDay);
  return {
    attribute: attribute(
      `${SERVICES}.DateTimeConstant`,
      number(ELEMENT.int64, BigInt(milliseconds) * DATES.ticksPerMillisecond),
    ),
  };
}

/** A scale, a sign, and 96 bits from the high word down. */
function currencyConstant(tenThousandths: bigint): Fixed {
  const size = tenThousandths < 0n ? -tenThousandths : tenThousandths;
  const bytes = [4n, BigInt(tenThousandths < 0n)].map((value) => number(ELEMENT.uint8, value));
  const words = [0n, size >> 32n, size].map((value) => number(ELEMENT.uint32, value));
  return { attribute: attribute(`${SERVICES}.DecimalConstant`, ...bytes, ...words) };
}

function number(element: number, value: bigint): Argument {
  const length = sizeOfNumber(element);
  return [primitive(element), Array.from({ length }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn))];
}

/** The value as an enum holds it. */
export function enumConstant({ vt, bytes }: Value): Constant {
  const [view, value] = [viewOf(bytes), new Uint8Array(4)];
  const narrow = { [VT.i1]: view.getInt8(0), [VT.i2]: view.getInt16(0, true), [VT.bool]: view.getInt16(0, true) }[vt];
  viewOf(value).setInt32(0, narrow ?? view.getInt32(0, true), true);
  return { element: ELEMENT.int32, bytes: value };
}
