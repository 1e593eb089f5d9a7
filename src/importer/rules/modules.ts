// A module becomes a class of its constants.
import { FIELD, TYPE } from "../../metadata/flags.js";
import { ELEMENT } from "../../metadata/signatures.js";
import { type VariableInfo, VT } from "../../type-libraries/model.js";
import { type Field, primitive, SYSTEM_OBJECT, type TypeDefinition } from "../definitions.js";
import { type LibraryType, nameOf } from "../library.js";
import { UniqueNames } from "../unique-names.js";
import { declaredAttributes, libraryFlags } from "./attributes.js";
import { asElement, fixedValue } from "./constants.js";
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
  // No literal can be a VARIANT, so such a field takes its value's type.
  if (marshalled.vt === VT.variant && fixed.constant.element !== ELEMENT.class)
    return { ...slot, flags: LITERAL, type: primitive(fixed.constant.element), marshal: undefined };
  const isEnum = marshalled.type.named !== undefined && marshalled.vt === VT.i4;
  const constant = asElement(fixed.constant, isEnum ? ELEMENT.int32 : marshalled.type.element);
  return constant && { ...slot, flags: LITERAL, constant };
}
