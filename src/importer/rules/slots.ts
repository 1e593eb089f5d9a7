import type { Attribute, Slot } from "../definitions.js";
import { attribute, text } from "./attributes.js";
import type { Fixed } from "./constants.js";
import type { Marshalled } from "./marshalling.js";

/** A field, a parameter or a result of this type. */
export function slotOf({ type, marshal, alias }: Marshalled, fixed: Fixed = {}, ...more: Attribute[]): Slot {
  const attributes = [
    ...(alias === undefined ? [] : [attribute("ComAliasName", text(alias))]),
    ...(fixed.attribute ? [fixed.attribute] : []),
    ...more,
  ];
  return { type, marshal, constant: fixed.constant, attributes };
}
