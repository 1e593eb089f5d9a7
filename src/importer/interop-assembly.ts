// An interop assembly that exists already, read for the types that another library takes from it.
import { sourceOf } from "../base/byte-source.js";
import type { NamedFile } from "../base/bytes.js";
import { assemblyAttributeTexts, attributeArguments, attributeTypeName, typeName } from "../metadata/attributes.js";
import { TYPE } from "../metadata/flags.js";
import { type ReferenceName, splitTypeName } from "../metadata/references.js";
import { decodeIndex } from "../metadata/schema.js";
import { identityToken, readManifestModule } from "../strong-name/assembly.js";
import { bareType, type TypeInfo, type TypeLibrary } from "../type-libraries/model.js";
import { type ExistingInterface, InteropMembers } from "./interop-members.js";
import { failingAs, refusal } from "./messages.js";
import { INTEROP } from "./rules/attributes.js";

interface InteropType {
  readonly row: number;
  readonly fullName: string;
  readonly info: TypeInfo;
  /** For the interface that stands for a coclass, the name of the class. */
  readonly coclass: string | undefined;
}

const KINDS = new Map<string | undefined, TypeInfo["kind"]>([
  ["System.Enum", "enum"],
  ["System.ValueType", "record"],
]);

export class InteropAssembly {
  readonly path: string;
  readonly home: ReferenceName;
  readonly namespace: string;
  /** Its types as a library would list them, for where the library is not at hand. */
  readonly outline: TypeLibrary;
  readonly #byName = new Map<string, InteropType>();
  readonly #byGuid = new Map<string | undefined, InteropType>();
  readonly #members: InteropMembers;

  constructor({ path, bytes }: NamedFile) {
    const assembly = readManifestModule(sourceOf(bytes));
    const { metadata, definition } = assembly;
    const [guid] = assemblyAttributeTexts(metadata, `${INTEROP}.GuidAttribute`);
    if (!guid)
      throw refusal(
        "failed",
        "It has no Guid attribute, so it stands for no type library.",
        "Name an interop assembly.",
        path,
      );
    this.path = path;
    this.home = {
      name: definition.name,
      version: definition.version,
      culture: definition.culture,
      token: identityToken(assembly),
    };
    this.#members = new InteropMembers(metadata, this.home);

    const argument = (row: number, attribute: string): string | undefined => {
      const found = this.#members
        .attributeRows("TypeDef", row)
        .find((at) => attributeTypeName(metadata, at) === `${INTEROP}.${attribute}Attribute`);
      return found === undefined ? undefined : (attributeArguments(metadata, found).string() ?? undefined);
    };
    const types = metadata.tables.TypeDef.flatMap(({ Flags, TypeName, Extends }, row): InteropType[] => {
      if ((Flags & TYPE.visibility) !== TYPE.public) return [];
      const base = decodeIndex("TypeDefOrRef", Extends);
      const kind =
        Flags & TYPE.interface ? "interface" : (KINDS.get(base.row ? typeName(metadata, base) : undefined) ?? "module");
      const info = bareType(kind, metadata.string(TypeName), argument(row, "Guid")?.toUpperCase());
      return [
        { row, fullName: typeName(metadata, { table: "TypeDef", row }) ?? "", info, coclass: argument(row, "CoClass") },
      ];
    });
    for (const type of types.toReversed()) {
      this.#byName.set(type.info.name, type);
      if (!type.coclass) this.#byGuid.set(type.info.guid, type);
    }
    this.#byGuid.delete(undefined);
    this.namespace = splitTypeName(types[0]?.fullName ?? "").TypeNamespace;
    const identity = { name: definition.name, guid: guid.toUpperCase(), major: 0, minor: 0 };
    this.outline = { ...identity, pointerSize: 4, customData: new Map(), imports: [], types: this.#outlineOf(types) };
  }

  /** A type may have been renamed, and then only its GUID tells. */
  find({ name, guid, kind }: TypeInfo): InteropType | undefined {
    return this.#byName.get(name) ?? (kind === "coclass" ? undefined : this.#byGuid.get(guid));
  }

  interfaceFor(info: TypeInfo): ExistingInterface | undefined {
    const type = this.find(info);
    return type && failingAs("failed", this.path, () => this.#members.interfaceAt(type.row));
  }

  #outlineOf(types: readonly InteropType[]): TypeInfo[] {
    return types.flatMap(({ info, coclass }) => {
      if (!coclass) return info.kind === "module" ? [] : info;
      const clsid = this.#byName.get(splitTypeName(coclass.split(",")[0] ?? "").TypeName)?.info.guid;
      const isListed = info.guid !== undefined && this.#byGuid.has(info.guid);
      const interfaces = isListed ? [{ type: { id: info.guid as string }, isDefault: true, isSource: false }] : [];
      return { ...bareType("coclass", info.name, clsid), interfaces };
    });
  }
}
