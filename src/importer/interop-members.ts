// The methods of an interface in an existing interop assembly. A derived interface and a class repeat them exactly.
import { malformed } from "../base/errors.js";
import { attributeArguments, attributeTypeName, typeName } from "../metadata/attributes.js";
import { BlobReader } from "../metadata/blob-reader.js";
import { PARAMETER, SEMANTICS } from "../metadata/flags.js";
import { readReferences } from "../metadata/manifest.js";
import { requireShallow } from "../metadata/members.js";
import type { Metadata } from "../metadata/metadata.js";
import type { ReferenceName } from "../metadata/references.js";
import { type ColumnName, decodeIndex, encodeIndex, type RowId, type TableName } from "../metadata/schema.js";
import { ELEMENT } from "../metadata/signatures.js";
import type { Table } from "../metadata/tables.js";
import { referenceToken } from "../strong-name/assembly.js";
import {
  type Accessor,
  type Attribute,
  arrayOf,
  classOf,
  type ManagedType,
  type Method,
  primitive,
  referenceTo,
  type Slot,
  signatureOf,
  type TypeName,
  valueTypeOf,
} from "./definitions.js";
import { INTEROP } from "./rules/attributes.js";

export interface ExistingInterface {
  /** A ComInterfaceType. */
  readonly interfaceType: number;
  readonly defaultMember: string | undefined;
  readonly hasLoss: boolean;
  readonly methods: readonly Method[];
}

const DISP_ID = `${INTEROP}.DispIdAttribute`;
/** Those of mscorlib that an importer writes. */
const COPIED =
  /^System\.(Runtime\.(InteropServices|CompilerServices)\.(Com|TypeLib|LCID|I\w+Constant|D\w+Constant)|ParamArray)/;
const ROLES = ["getter", "setter", "other"] as const;

export class InteropMembers {
  readonly #metadata: Metadata;
  readonly #home: ReferenceName;
  readonly #references: readonly ReferenceName[];
  readonly #indexes = new Map<string, Map<number, number[]>>();

  constructor(metadata: Metadata, home: ReferenceName) {
    this.#metadata = metadata;
    this.#home = home;
    this.#references = readReferences(metadata).map((reference) => ({
      ...reference,
      token: referenceToken(reference),
    }));
  }

  attributeRows(table: "TypeDef" | "MethodDef" | "Param" | "Property", row: number): number[] {
    return this.#rowsWith("CustomAttribute", "Parent", encodeIndex("HasCustomAttribute", table, row));
  }

  interfaceAt(type: number): ExistingInterface {
    const rows = this.attributeRows("TypeDef", type);
    return {
      interfaceType: this.#argument(rows, `${INTEROP}.InterfaceTypeAttribute`)?.u16() ?? 0,
      defaultMember: this.#argument(rows, "System.Reflection.DefaultMemberAttribute")?.string() ?? undefined,
      hasLoss: this.#argument(rows, `${INTEROP}.ComConversionLossAttribute`) !== undefined,
      methods: runOf(this.#metadata.tables.TypeDef, type, "MethodList", this.#metadata.tables.MethodDef.rowCount).map(
        (row) => this.#method(row),
      ),
    };
  }

  #method(row: number): Method {
    const { MethodDef, Param } = this.#metadata.tables;
    const { Flags, ImplFlags, Name, Signature } = MethodDef.row(row);
    const rows = new Map(
      runOf(MethodDef, row, "ParamList", Param.rowCount).map((at) => [Param.cell(at, "Sequence"), at]),
    );
    const [result, ...parameters] = this.#signature(Signature).map((type, index) => this.#slot(type, rows.get(index)));
    const attributes = this.attributeRows("MethodDef", row);
    return {
      name: this.#metadata.string(Name),
      flags: Flags,
      implementation: ImplFlags,
      signature: signatureOf(result as Slot, parameters),
      attributes: this.#copied(attributes),
      dispId: this.#dispId(attributes),
      accessor: this.#accessor(row),
    };
  }

  #slot(type: ManagedType, row: number | undefined): Slot {
    if (row === undefined) return { type };
    const { Param, FieldMarshal, Constant } = this.#metadata.tables;
    const blob = (index: number): Uint8Array => this.#metadata.smallBlob(index);
    const [marshal] = this.#rowsWith("FieldMarshal", "Parent", encodeIndex("HasFieldMarshal", "Param", row));
    const [constant] = this.#rowsWith("Constant", "Parent", encodeIndex("HasConstant", "Param", row));
    return {
      type,
      name: this.#metadata.string(Param.cell(row, "Name")) || undefined,
      flags: Param.cell(row, "Flags") & (PARAMETER.in | PARAMETER.out | PARAMETER.optional),
      marshal: marshal ? [...blob(FieldMarshal.cell(marshal, "NativeType"))] : undefined,
      constant: constant
        ? { element: Constant.cell(constant, "Type"), bytes: blob(Constant.cell(constant, "Value")) }
        : undefined,
      attributes: this.#copied(this.attributeRows("Param", row)),
    };
  }

  #accessor(method: number): Accessor | undefined {
    const { MethodSemantics, Property } = this.#metadata.tables;
    const [link] = this.#rowsWith("MethodSemantics", "Method", method);
    const { Semantics, Association = 0 } = link ? MethodSemantics.row(link) : {};
    const role = ROLES.find((name) => SEMANTICS[name] === Semantics);
    const { table, row } = decodeIndex("HasSemantics", Association);
    if (!role || table !== "Property") return undefined;
    return {
      role,
      of: this.#metadata.string(Property.cell(row, "Name")),
      dispId: this.#dispId(this.attributeRows(table, row)),
    };
  }

  #dispId(rows: readonly number[]): number | undefined {
    const id = this.#argument(rows, DISP_ID)?.u32();
    return id === undefined ? undefined : id | 0;
  }

  #argument(rows: readonly number[], type: string): BlobReader | undefined {
    const row = rows.find((candidate) => attributeTypeName(this.#metadata, candidate) === type);
    return row ? attributeArguments(this.#metadata, row) : undefined;
  }

  #copied(rows: readonly number[]): Attribute[] {
    const { CustomAttribute, MemberRef } = this.#metadata.tables;
    return rows.flatMap((row) => {
      const { Type, Value } = CustomAttribute.row(row);
      const [type = "", method] = [attributeTypeName(this.#metadata, row), decodeIndex("CustomAttributeType", Type)];
      if (!COPIED.test(type) || method.table !== "MemberRef") return [];
      return {
        type,
        parameters: this.#signature(MemberRef.cell(method.row, "Signature")).slice(1),
        value: [...this.#metadata.smallBlob(Value)],
      };
    });
  }

  /** The result comes first. */
  #signature(index: number): ManagedType[] {
    const reader = new BlobReader(this.#metadata.blob(index), 1);
    const types: ManagedType[] = [];
    for (const count = reader.compressed(); types.length <= count; ) types.push(this.#type(reader, 0));
    return types;
  }

  #type(reader: BlobReader, depth: number): ManagedType {
    requireShallow(depth);
    const element = reader.u8();
    if (element === ELEMENT.vector) return arrayOf(this.#type(reader, depth + 1));
    if (element === ELEMENT.byReference) return referenceTo(this.#type(reader, depth + 1));
    if (element === ELEMENT.class || element === ELEMENT.valueType) {
      const named = this.#named(decodeIndex("TypeDefOrRef", reader.compressed()));
      return element === ELEMENT.class ? classOf(named) : valueTypeOf(named);
    }
    const isPrimitive =
      element <= ELEMENT.string ||
      element === ELEMENT.nativeInt ||
      element === ELEMENT.nativeUint ||
      element === ELEMENT.object;
    return isPrimitive ? primitive(element) : notInterop();
  }

  #named(id: RowId): TypeName {
    const name = typeName(this.#metadata, id) ?? notInterop();
    if (id.table === "TypeDef") return { name, home: this.#home };
    const scope = decodeIndex("ResolutionScope", this.#metadata.tables.TypeRef.cell(id.row, "ResolutionScope"));
    return { name, home: (scope.table === "AssemblyRef" && this.#references[scope.row - 1]) || notInterop() };
  }

  /** Each table is scanned once, however many rows are sought. */
  #rowsWith<Name extends TableName>(name: Name, column: ColumnName<Name>, value: number): number[] {
    let index = this.#indexes.get(name);
    if (!index) {
      index = new Map();
      const table = this.#metadata.tables[name];
      for (let row = 1; row <= table.rowCount; row++)
        if (!index.get(table.cell(row, column))?.push(row)) index.set(table.cell(row, column), [row]);
      this.#indexes.set(name, index);
    }
    return index.get(value) ?? [];
  }
}

/** The rows that one row owns: from the one that it names, up to the one that the next row names. */
function runOf<Name extends TableName>(
  table: Table<Name>,
  row: number,
  column: ColumnName<Name>,
  memberCount: number,
): number[] {
  const first = table.cell(row, column);
  const end = Math.min(row < table.rowCount ? table.cell(row + 1, column) : Number.POSITIVE_INFINITY, memberCount + 1);
  return Array.from({ length: end - first }, (_, index) => first + index);
}

function notInterop(): never {
  throw malformed("One of its interfaces has a type that no type library can have.");
}
