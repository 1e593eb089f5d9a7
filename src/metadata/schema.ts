// The metadata tables as data (ECMA-335 II.22 and II.24.2.6), with the specification's names.
// A column is a width in bytes, a heap, a table, or a coded index.

/** In the order of their numbers, 0x00 to 0x2C. The Ptr and Enc tables occur only in `#-` streams. */
export const TABLES = {
  Module: { Generation: 2, Name: "#Strings", Mvid: "#GUID", EncId: "#GUID", EncBaseId: "#GUID" },
  TypeRef: { ResolutionScope: "ResolutionScope", TypeName: "#Strings", TypeNamespace: "#Strings" },
  TypeDef: {
    Flags: 4,
    TypeName: "#Strings",
    TypeNamespace: "#Strings",
    Extends: "TypeDefOrRef",
    FieldList: "Field",
    MethodList: "MethodDef",
  },
  FieldPtr: { Field: "Field" },
  Field: { Flags: 2, Name: "#Strings", Signature: "#Blob" },
  MethodPtr: { Method: "MethodDef" },
  MethodDef: { RVA: 4, ImplFlags: 2, Flags: 2, Name: "#Strings", Signature: "#Blob", ParamList: "Param" },
  ParamPtr: { Param: "Param" },
  Param: { Flags: 2, Sequence: 2, Name: "#Strings" },
  InterfaceImpl: { Class: "TypeDef", Interface: "TypeDefOrRef" },
  MemberRef: { Class: "MemberRefParent", Name: "#Strings", Signature: "#Blob" },
  Constant: { Type: 2, Parent: "HasConstant", Value: "#Blob" },
  CustomAttribute: { Parent: "HasCustomAttribute", Type: "CustomAttributeType", Value: "#Blob" },
  FieldMarshal: { Parent: "HasFieldMarshal", NativeType: "#Blob" },
  DeclSecurity: { Action: 2, Parent: "HasDeclSecurity", PermissionSet: "#Blob" },
  ClassLayout: { PackingSize: 2, ClassSize: 4, Parent: "TypeDef" },
  FieldLayout: { Offset: 4, Field: "Field" },
  StandAloneSig: { Signature: "#Blob" },
  EventMap: { Parent: "TypeDef", EventList: "Event" },
  EventPtr: { Event: "Event" },
  Event: { EventFlags: 2, Name: "#Strings", EventType: "TypeDefOrRef" },
  PropertyMap: { Parent: "TypeDef", PropertyList: "Property" },
  PropertyPtr: { Property: "Property" },
  Property: { Flags: 2, Name: "#Strings", Type: "#Blob" },
  MethodSemantics: { Semantics: 2, Method: "MethodDef", Association: "HasSemantics" },
  MethodImpl: { Class: "TypeDef", MethodBody: "MethodDefOrRef", MethodDeclaration: "MethodDefOrRef" },
  ModuleRef: { Name: "#Strings" },
  TypeSpec: { Signature: "#Blob" },
  ImplMap: { MappingFlags: 2, MemberForwarded: "MemberForwarded", ImportName: "#Strings", ImportScope: "ModuleRef" },
  FieldRVA: { RVA: 4, Field: "Field" },
  EncLog: { Token: 4, FuncCode: 4 },
  EncMap: { Token: 4 },
  Assembly: {
    HashAlgId: 4,
    MajorVersion: 2,
    MinorVersion: 2,
    BuildNumber: 2,
    RevisionNumber: 2,
    Flags: 4,
    PublicKey: "#Blob",
    Name: "#Strings",
    Culture: "#Strings",
  },
  AssemblyProcessor: { Processor: 4 },
  AssemblyOS: { OSPlatformID: 4, OSMajorVersion: 4, OSMinorVersion: 4 },
  AssemblyRef: {
    MajorVersion: 2,
    MinorVersion: 2,
    BuildNumber: 2,
    RevisionNumber: 2,
    Flags: 4,
    PublicKeyOrToken: "#Blob",
    Name: "#Strings",
    Culture: "#Strings",
    HashValue: "#Blob",
  },
  AssemblyRefProcessor: { Processor: 4, AssemblyRef: "AssemblyRef" },
  AssemblyRefOS: { OSPlatformID: 4, OSMajorVersion: 4, OSMinorVersion: 4, AssemblyRef: "AssemblyRef" },
  File: { Flags: 4, Name: "#Strings", HashValue: "#Blob" },
  ExportedType: {
    Flags: 4,
    TypeDefId: 4,
    TypeName: "#Strings",
    TypeNamespace: "#Strings",
    Implementation: "Implementation",
  },
  ManifestResource: { Offset: 4, Flags: 4, Name: "#Strings", Implementation: "Implementation" },
  NestedClass: { NestedClass: "TypeDef", EnclosingClass: "TypeDef" },
  GenericParam: { Number: 2, Flags: 2, Owner: "TypeOrMethodDef", Name: "#Strings" },
  MethodSpec: { Method: "MethodDefOrRef", Instantiation: "#Blob" },
  GenericParamConstraint: { Owner: "GenericParam", Constraint: "TypeDefOrRef" },
} as const;

export type TableName = keyof typeof TABLES;
export type ColumnName<Table extends TableName> = keyof (typeof TABLES)[Table] & string;
export type Row<Table extends TableName> = Record<ColumnName<Table>, number>;

export const TABLE_NAMES = Object.keys(TABLES) as TableName[];

/** The tables that each coded index can name, in the order of their tags. Null is an unused tag. */
export const CODED_INDEXES = {
  TypeDefOrRef: ["TypeDef", "TypeRef", "TypeSpec"],
  HasConstant: ["Field", "Param", "Property"],
  // biome-ignore format: one name a line would hide the rest of the table
  HasCustomAttribute: [
    "MethodDef", "Field", "TypeRef", "TypeDef", "Param", "InterfaceImpl", "MemberRef", "Module", "DeclSecurity",
    "Property", "Event", "StandAloneSig", "ModuleRef", "TypeSpec", "Assembly", "AssemblyRef", "File",
    "ExportedType", "ManifestResource", "GenericParam", "GenericParamConstraint", "MethodSpec",
  ],
  HasFieldMarshal: ["Field", "Param"],
  HasDeclSecurity: ["TypeDef", "MethodDef", "Assembly"],
  MemberRefParent: ["TypeDef", "TypeRef", "ModuleRef", "MethodDef", "TypeSpec"],
  HasSemantics: ["Event", "Property"],
  MethodDefOrRef: ["MethodDef", "MemberRef"],
  MemberForwarded: ["Field", "MethodDef"],
  Implementation: ["File", "AssemblyRef", "ExportedType"],
  CustomAttributeType: [null, null, "MethodDef", "MemberRef", null],
  ResolutionScope: ["Module", "ModuleRef", "AssemblyRef", "TypeRef"],
  TypeOrMethodDef: ["TypeDef", "MethodDef"],
} as const satisfies Record<string, readonly (TableName | null)[]>;

export type CodedIndexName = keyof typeof CODED_INDEXES;

/** The bit of the tables' HeapSizes that makes a heap's indexes four bytes wide. */
export const WIDE_HEAP_FLAGS = { "#Strings": 0x1, "#GUID": 0x2, "#Blob": 0x4 } as const;

export type ColumnType = 2 | 4 | keyof typeof WIDE_HEAP_FLAGS | TableName | CodedIndexName;

export function tagBits(codedIndex: CodedIndexName): number {
  return Math.ceil(Math.log2(CODED_INDEXES[codedIndex].length));
}

export interface RowId {
  /** Undefined if the tag names no table. */
  readonly table: TableName | undefined;
  /** From 1. Zero is no row. */
  readonly row: number;
}

export function decodeIndex(codedIndex: CodedIndexName, value: number): RowId {
  const bits = tagBits(codedIndex);
  return { table: CODED_INDEXES[codedIndex][value & ((1 << bits) - 1)] ?? undefined, row: value >>> bits };
}

export function encodeIndex(codedIndex: CodedIndexName, table: TableName, row: number): number {
  const tables: readonly (TableName | null)[] = CODED_INDEXES[codedIndex];
  return row * 2 ** tagBits(codedIndex) + tables.indexOf(table);
}
