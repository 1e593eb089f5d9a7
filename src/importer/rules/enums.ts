import { FIELD, TYPE } from "../../metadata/flags.js";
import { coreName, INT32, type TypeDefinition, valueTypeOf } from "../definitions.js";
import { type LibraryType, nameOf } from "../library.js";
import { UniqueNames } from "../unique-names.js";
import { declaredAttributes, libraryFlags } from "./attributes.js";
import { enumConstant } from "./constants.js";

export const LITERAL = FIELD.public | FIELD.static | FIELD.literal;

/** `declared` is the enum itself, or an alias of it. */
export function convertEnum(declared: LibraryType, { info }: LibraryType): TypeDefinition {
  const [name, names] = [nameOf(declared), new UniqueNames()];
  const storage = {
    name: names.claim("value__"),
    type: INT32,
    flags: FIELD.public | FIELD.specialName | FIELD.runtimeSpecialName,
  };
  const type = valueTypeOf(name);
  const values = info.variables.flatMap(({ name: member, value, flags }) =>
    value
      ? {
          name: names.claim(member),
          type,
          flags: LITERAL,
          constant: enumConstant(value),
          attributes: libraryFlags("Var", flags),
        }
      : [],
  );
  return {
    name,
    flags: TYPE.public | TYPE.sealed,
    base: coreName("System.Enum"),
    attributes: declaredAttributes(declared.info),
    fields: [storage, ...values],
  };
}
