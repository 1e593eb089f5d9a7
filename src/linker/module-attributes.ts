// A module has no assembly to put attributes on, so each compiler parks them somewhere for the linker.
import { equalBytes } from "../base/bytes.js";
import { attributeArguments, attributeTypeName, typeName } from "../metadata/attributes.js";
import { declaringType } from "../metadata/members.js";
import type { Metadata } from "../metadata/metadata.js";
import { decodeIndex } from "../metadata/schema.js";
import { refusal } from "./messages.js";
import { reading, type SourceModule } from "./modules.js";

export interface ParkedAttribute {
  readonly module: SourceModule;
  /** In the module's CustomAttribute table. */
  readonly row: number;
  /** Undefined for a generic attribute. */
  readonly type: string | undefined;
  readonly value: Uint8Array;
  readonly isSecurity: boolean;
}

/** Roslyn's and vbc's place: S marks security, and M what may be repeated. */
const PARKING_TYPE = /^System\.Runtime\.CompilerServices\.AssemblyAttributesGoHere(S?)(M?)$/;
const MCS_PARKING_TYPE = "<$AssemblyAttributes$";
/** mcs does not say which attributes may be repeated, so only the well-known ones are held to be single. */
const KNOWN_SINGLE =
  /^System\.(Reflection\.Assembly(?!Metadata)|CLSCompliant|Runtime\.InteropServices\.(Guid|ComVisible))/;
/** Old project templates are full of these. Empty, they say nothing, and so contradict no other module. */
const SILENT_IF_EMPTY = /^System\.Reflection\.Assembly(Version|Culture|KeyFile|KeyName)Attribute$/;

/** What two modules both say is said once. */
export function parkedAttributes(modules: readonly SourceModule[]): ParkedAttribute[] {
  const byType = new Map<string | undefined, ParkedAttribute[]>();
  return modules.flatMap((module) =>
    reading(module, () => attributesOf(module)).filter(({ isSingle, ...attribute }) => {
      const { type, value } = attribute;
      const earlier = byType.get(type) ?? [];
      const elsewhere = type === undefined ? [] : earlier.filter((other) => other.module !== module);
      if (elsewhere.some((other) => equalBytes(other.value, value))) return false;
      if (isSingle && elsewhere[0]) {
        const reason = `Its ${type} differs from that of ${elsewhere[0].module.path}.`;
        throw refusal("modules-disagree", reason, "Put the attribute in one module only.", module.path);
      }
      byType.set(type, earlier);
      return earlier.push(attribute);
    }),
  );
}

function attributesOf(module: SourceModule): (ParkedAttribute & { isSingle: boolean })[] {
  const { metadata } = module;
  return metadata.tables.CustomAttribute.flatMap(({ Parent, Value }, row) => {
    const place = parkingPlace(metadata, Parent);
    if (!place) return [];
    const type = attributeTypeName(metadata, row);
    if (SILENT_IF_EMPTY.test(type ?? "") && !attributeArguments(metadata, row).string()) return [];
    const isSingle = place.isSingle ?? KNOWN_SINGLE.test(type ?? "");
    return [{ module, row, type, value: metadata.blob(Value).bytes(), isSecurity: place.isSecurity, isSingle }];
  });
}

function parkingPlace(metadata: Metadata, parent: number): { isSecurity: boolean; isSingle?: boolean } | undefined {
  const { table, row } = decodeIndex("HasCustomAttribute", parent);
  if (table === "Field") {
    const owner = typeName(metadata, { table: "TypeDef", row: declaringType(metadata, "Field", row) });
    return owner?.startsWith(MCS_PARKING_TYPE) ? { isSecurity: false } : undefined;
  }
  const match = table === "TypeRef" && PARKING_TYPE.exec(typeName(metadata, { table, row }) ?? "");
  return match ? { isSecurity: match[1] === "S", isSingle: match[2] !== "M" } : undefined;
}
