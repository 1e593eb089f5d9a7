// The attributes that an importer writes, with the constructors that tlbimp.exe 4 uses.

import { displayName } from "../../binding/identity.js";
import type { ReferenceName } from "../../metadata/references.js";
import { attributeValue, type Encoded, serString } from "../../metadata/signatures.js";
import { TYPE_FLAGS, type TypeInfo } from "../../type-libraries/model.js";
import {
  type Attribute,
  classOf,
  coreName,
  INT32,
  type ManagedType,
  STRING,
  type TypeName,
  valueTypeOf,
} from "../definitions.js";

export const INTEROP = "System.Runtime.InteropServices";
/** ComInterfaceType. */
export const INTERFACE_TYPE = { dual: 0, unknown: 1, dispatch: 2 } as const;

export type Argument = readonly [type: ManagedType, value: Encoded];

/** A name with no namespace is one of `System.Runtime.InteropServices`. */
export function attribute(name: string, ...given: Argument[]): Attribute {
  return {
    type: `${name.includes(".") ? name : `${INTEROP}.${name}`}Attribute`,
    parameters: given.map(([type]) => type),
    value: attributeValue(...given.map(([, value]) => value)),
  };
}

export function text(value: string): Argument {
  return [STRING, serString(value)];
}

export function int32(value: number): Argument {
  return [INT32, [value & 0xff, (value >> 8) & 0xff, (value >> 16) & 0xff, value >>> 24]];
}

export function enumValue(type: string, value: number): Argument {
  return [valueTypeOf(coreName(`${INTEROP}.${type}`)), int32(value)[1]];
}

/** `typeof`, as it is written in the assembly `from`. */
export function typeOf(type: TypeName, from: ReferenceName): Argument {
  return [classOf(coreName("System.Type")), serString(qualifiedName(type, from))];
}

export function qualifiedName({ name, home }: TypeName, from: ReferenceName): string {
  const escaped = name.replace(/[\\,+&*[\]]/g, "\\$&");
  return home === from ? escaped : `${escaped}, ${displayName(home)}`;
}

export const CONVERSION_LOSS = attribute("ComConversionLoss");
export const NO_CLASS_INTERFACE = attribute("ClassInterface", enumValue("ClassInterfaceType", 0));

/** Thousands of members have the same few. */
const knownFlags = {
  Type: new Map<number, Attribute>(),
  Func: new Map<number, Attribute>(),
  Var: new Map<number, Attribute>(),
};

/** None for zero. */
export function libraryFlags(kind: "Type" | "Func" | "Var", flags: number): Attribute[] {
  if (flags === 0) return [];
  const known = knownFlags[kind].get(flags) ?? attribute(`TypeLib${kind}`, enumValue(`TypeLib${kind}Flags`, flags));
  knownFlags[kind].set(flags, known);
  return [known];
}

export function dispIdAttribute(id: number): Attribute {
  return attribute("DispId", int32(id));
}

export function guidAttributes(guid: string | undefined): Attribute[] {
  return guid === undefined ? [] : [attribute("Guid", text(guid))];
}

export function defaultMember(name: string | undefined): Attribute[] {
  return name === undefined ? [] : [attribute("System.Reflection.DefaultMember", text(name))];
}

/** What every type that the library declares has. Whatever is called through IDispatch is automation, so that goes unsaid. */
export function declaredAttributes({ guid, flags, kind }: TypeInfo, hasLoss = false): Attribute[] {
  const shown = kind === "dispatch" ? flags & ~TYPE_FLAGS.oleAutomation : flags;
  return [...guidAttributes(guid), ...libraryFlags("Type", shown), ...(hasLoss ? [CONVERSION_LOSS] : [])];
}
