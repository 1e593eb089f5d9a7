import type { Attribute, Slot } from "../definitions.js";
import { attribute, text } from "./attributes.js";
import type { Fixed } from "./constants.js";
import type { Marshalled } from "./marshalling.js";

interface Extras {
  readonly name?: string | undefined;
  readonly flags?: number;
  readonly fixed?: Fixed | undefined;
  readonly attributes?: readonly Attribute[] | undefined;
}

const NONE: readonly Attribute[] = [];

/** A field, a parameter or a result of this type. */
export function slotOf(
  { type, marshal, alias }: Marshalled,
  { name, flags = 0, fixed, attributes = NONE }: Extras = {},
): Slot {
  if (alias !== undefined) attributes = [attribute("ComAliasName", text(alias)), ...attributes];
  if (fixed?.attribute) attributes = [...attributes, fixed.attribute];
  return { type, name, flags, marshal, constant: fixed?.constant, attributes };
}
