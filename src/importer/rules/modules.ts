// A module becomes a class of its constants.
import { FIELD, TYPE } from "../../metadata/flags.js";
import { ELEMENT } from "../../metadata/signatures.js";
import type { VariableInfo } from "../../type-libraries/model.js";
import { type Constant, type Field, SYSTEM_OBJECT, type TypeDefinition } from "../definitions.js";
import { type LibraryType, nameOf } from "../library.js";
import { UniqueNames } from "../unique-names.js";
import { declaredAttributes, libraryFlags } from "./attributes.js";
import { fixedValue, sizeOfNumber } from "./constants.js";
import type { Conversion } from "./conversion.js";
import { LITERAL } from "./enums.js";
import { marshal } from "./marshalling.js";
import { slotOf } from "./slots.js";

export function convertModule(conversion: Conversion, type: LibraryType): TypeDefinition[] {
  const { info } = type;
  const names = new UniqueNames();
  const dropped = info.functions.map(({ name }) => name);
  const fields = info.variables.flatMap((variable) => {
    const field = constantField(conversion, type, variable);
    if (!field) dropped.push(variable.name);
    return field ? { ...field, name: names.claim(variable.name) } : [];
  });
  if (dropped.length > 0)
    conversion.warn(
      "partly-converted",
      `${nameOf(type).name}: Only a module's constants are imported, so these are not: ${dropped.join(", ")}.`,
    );
  if (fields.length === 0) return [];
  return [
    {
      name: nameOf(type),
      flags: TYPE.public | TYPE.abstract,
      base: SYSTEM_OBJECT,
      attributes: declaredAttributes(info),
      fields,
    },
  ];
}

function constantField(
  conversion: Conversion,
  { library }: LibraryType,
  variable: VariableInfo,
): Omit<Field, "name"> | undefined {
  if (!variable.value) return undefined;
  const marshalled = marshal(conversion, library, variable.type, "element");
  const fixed = fixedValue(variable.value, marshalled);
  const slot = slotOf(marshalled, { fixed, attributes: libraryFlags("Var", variable.flags) });
  if (marshalled.isLost || !(fixed.constant || fixed.attribute)) return undefined;
  // A compiler takes a date's or a decimal's value from the attribute.
  if (!fixed.constant) return { ...slot, flags: FIELD.public | FIELD.static | FIELD.initOnly };
  return { ...slot, flags: LITERAL, constant: asDeclared(fixed.constant, marshalled.type.element) };
}

/** A compiler refuses a literal of another type than its field's, and a library may store a short as a long. */
function asDeclared(constant: Constant, declared: number): Constant {
  const isInteger = (element: number): boolean => element >= ELEMENT.int8 && element <= ELEMENT.uint64;
  if (!isInteger(constant.element) || constant.element === declared) return constant;
  const isSigned = constant.element % 2 === 0 && (constant.bytes.at(-1) ?? 0) >= 0x80;
  const wide = new Uint8Array(8).fill(isSigned ? 0xff : 0);
  wide.set(constant.bytes);
  if (declared === ELEMENT.boolean) return { element: declared, bytes: Uint8Array.of(Number(wide.some(Boolean))) };
  return isInteger(declared) ? { element: declared, bytes: wide.subarray(0, sizeOfNumber(declared)) } : constant;
}
