// The new assembly's attributes: one for each text, and copies of those that the modules hold for it.
import { attributeArguments, attributeType } from "../metadata/attributes.js";
import type { AssemblyBuilder } from "../metadata/builder.js";
import type { CoreLibrary } from "../metadata/references.js";
import { decodeIndex } from "../metadata/schema.js";
import { attributeValue, compressed, ELEMENT, type Encoded, serString } from "../metadata/signatures.js";
import type { Token } from "../metadata/tokens.js";
import { THE_ASSEMBLY } from "../strong-name/new-assembly.js";
import type { ParkedAttribute } from "./module-attributes.js";
import type { ModuleReferences } from "./module-references.js";
import { reading } from "./modules.js";
import { attributeName, isSetting, type Settings, TEXT_ATTRIBUTES } from "./settings.js";

/** A permission set that starts with a dot is a list of attributes, and not XML (ECMA-335 II.22.11). */
const BINARY_SET = 0x2e;

export function addTextAttributes(builder: AssemblyBuilder, core: CoreLibrary, settings: Settings): void {
  for (const [name, stem] of Object.entries(TEXT_ATTRIBUTES)) {
    const text = settings[name as keyof typeof TEXT_ATTRIBUTES];
    if (text === undefined) continue;
    const Type = core.constructorOf(attributeName(stem), [ELEMENT.string]);
    builder.add("CustomAttribute", { Parent: THE_ASSEMBLY, Type, Value: attributeValue(serString(text)) });
  }
}

export function addParkedAttributes(
  builder: AssemblyBuilder,
  modules: readonly ModuleReferences[],
  attributes: readonly ParkedAttribute[],
): void {
  const permissions = new Map<number, Encoded[]>();
  for (const references of modules) {
    const own = attributes.filter((attribute) => attribute.module === references.module && !isSetting(attribute));
    reading(references.module, () => {
      for (const { row, isSecurity } of own) {
        if (isSecurity) addPermission(permissions, references, row);
        else copyAttribute(builder, references, row, THE_ASSEMBLY);
      }
    });
  }
  for (const [Action, set] of permissions) {
    const PermissionSet = [BINARY_SET, ...compressed(set.length), ...set.flat()];
    builder.add("DeclSecurity", { Action, Parent: THE_ASSEMBLY, PermissionSet });
  }
}

export function copyAttribute(
  builder: AssemblyBuilder,
  references: ModuleReferences,
  row: number,
  Parent: Token<"Assembly" | "MethodDef">,
): void {
  const { metadata } = references.module;
  const { Type, Value } = metadata.tables.CustomAttribute.row(row);
  const method = references.method(decodeIndex("CustomAttributeType", Type));
  builder.add("CustomAttribute", { Parent, Type: method, Value: metadata.blob(Value).bytes() });
}

/** A security attribute's one argument is its action. Its named ones are stored as they are, after a shorter count. */
function addPermission(permissions: Map<number, Encoded[]>, references: ModuleReferences, row: number): void {
  const { metadata } = references.module;
  const reader = attributeArguments(metadata, row);
  const action = reader.u32();
  const named = [...compressed(reader.u16()), ...reader.region.bytes(reader.position)];
  const name = serString(references.qualifiedName(attributeType(metadata, row)));
  permissions.set(action, [...(permissions.get(action) ?? []), [...name, ...compressed(named.length), ...named]]);
}
