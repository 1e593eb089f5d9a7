// A COM type library as plain data. GUIDs are in upper case, without braces.

/** VARENUM. */
// biome-ignore format: one a line would hide the model
export const VT = {
  empty: 0, null: 1, i2: 2, i4: 3, r4: 4, r8: 5, currency: 6, date: 7, bstr: 8, dispatch: 9, error: 10, bool: 11,
  variant: 12, unknown: 13, decimal: 14, i1: 16, ui1: 17, ui2: 18, ui4: 19, i8: 20, ui8: 21, int: 22, uint: 23, void: 24,
  hresult: 25, pointer: 26, safeArray: 27, array: 28, userDefined: 29, lpstr: 30, lpwstr: 31, record: 36, intPtr: 37,
  uintPtr: 38,
} as const;

/** In the order of TYPEKIND. */
export const TYPE_KINDS = ["enum", "record", "module", "interface", "dispatch", "coclass", "alias", "union"] as const;
export const TYPE_FLAGS = { creatable: 0x2, dual: 0x40, oleAutomation: 0x100 } as const;
export const PARAMETER_FLAGS = { in: 0x1, out: 0x2, lcid: 0x4, retval: 0x8, optional: 0x10, hasDefault: 0x20 } as const;
export const READ_ONLY = 0x1;

export interface LibraryIdentity {
  readonly guid: string;
  readonly major: number;
  readonly minor: number;
}

export interface LibraryImport extends LibraryIdentity {
  /** As the compiler was given it. */
  readonly fileName: string;
}

export interface TypeLibrary extends LibraryIdentity {
  readonly name: string;
  readonly pointerSize: 4 | 8;
  readonly customData: CustomData;
  readonly imports: readonly LibraryImport[];
  readonly types: readonly TypeInfo[];
}

export interface TypeReference {
  /** Undefined for the library's own types. */
  readonly library?: LibraryImport;
  /** An index, or a GUID. */
  readonly id: number | string;
}

export type TypeDescription =
  | { readonly kind: "simple"; readonly vt: number }
  | { readonly kind: "pointer" | "safeArray"; readonly of: TypeDescription }
  /** `length` is that of all ranks together. */
  | { readonly kind: "array"; readonly of: TypeDescription; readonly length: number }
  | { readonly kind: "named"; readonly type: TypeReference };

/** `bytes` holds a number as eight little-endian bytes, of which its VT says how many count. */
export interface Value {
  readonly vt: number;
  readonly bytes: Uint8Array;
  /** For a string that is not null. */
  readonly text?: string | undefined;
}

export type CustomData = ReadonlyMap<string, Value>;

export interface TypeInfo {
  readonly kind: (typeof TYPE_KINDS)[number];
  readonly name: string;
  readonly guid: string | undefined;
  readonly flags: number;
  readonly alignment: number;
  readonly size: number;
  readonly customData: CustomData;
  readonly functions: readonly FunctionInfo[];
  readonly variables: readonly VariableInfo[];
  /** An interface's base, or the interface that a dispinterface stands for. */
  readonly base?: TypeReference | undefined;
  readonly aliased?: TypeDescription | undefined;
  /** A coclass's. */
  readonly interfaces: readonly ListedInterface[];
}

export interface ListedInterface {
  readonly type: TypeReference;
  readonly isDefault: boolean;
  readonly isSource: boolean;
}

export interface MemberInfo {
  readonly name: string;
  readonly id: number;
  readonly flags: number;
  /** A function's result. */
  readonly type: TypeDescription;
  readonly customData: CustomData;
}

export interface FunctionInfo extends MemberInfo {
  readonly kind: "method" | "get" | "put" | "putref";
  readonly slot: number;
  readonly isVararg: boolean;
  readonly parameters: readonly ParameterInfo[];
}

export interface ParameterInfo {
  readonly name: string | undefined;
  readonly type: TypeDescription;
  readonly flags: number;
  readonly defaultValue: Value | undefined;
}

export interface VariableInfo extends MemberInfo {
  /** A constant's. */
  readonly value: Value | undefined;
}

/** A type that is known only by its name. */
export function bareType(kind: TypeInfo["kind"], name: string, guid?: string): TypeInfo {
  return {
    kind,
    name,
    guid,
    flags: 0,
    alignment: 0,
    size: 0,
    customData: new Map(),
    functions: [],
    variables: [],
    interfaces: [],
  };
}
