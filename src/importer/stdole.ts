// OLE Automation's own library, which nearly every other imports. Types are also cited by index, so the order is stdole2.tlb's.
import type { ReferenceName } from "../metadata/references.js";
import {
  bareType,
  type FunctionInfo,
  PARAMETER_FLAGS,
  type ParameterInfo,
  type TypeDescription,
  type TypeInfo,
  type TypeLibrary,
  VT,
} from "../type-libraries/model.js";

export const STDOLE_GUID = "00020430-0000-0000-C000-000000000046";
export const IID = {
  unknown: "00000000-0000-0000-C000-000000000046",
  dispatch: "00020400-0000-0000-C000-000000000046",
  enumVariant: "00020404-0000-0000-C000-000000000046",
} as const;

/** Microsoft's primary interop assembly. */
export const STDOLE_ASSEMBLY: ReferenceName = {
  name: "stdole",
  version: "7.0.3300.0",
  culture: "neutral",
  token: "b03f5f7f11d50a3a",
};

const ole = (last: string): string => `665043${last}-BE0F-101A-8BBB-00AA00300CAB`;
const container = (last: number): string => `BF03064${last}-9069-101B-AE2D-08002B2EC713`;
const alias = (name: string, guid: string, vt: number): TypeInfo => ({
  ...bareType("alias", name, guid),
  aliased: simple(vt),
});
const aliasOf = (name: string, id: number): TypeInfo => ({
  ...bareType("alias", name),
  aliased: { kind: "named", type: { id } },
});
const custom = (name: string, guid: string): TypeInfo => ({
  ...bareType("interface", name, guid),
  base: { id: IID.unknown },
});
const coclass = (name: string, guid: string, id: number): TypeInfo => ({
  ...bareType("coclass", name, guid),
  interfaces: [{ type: { id }, isDefault: true, isSource: false }],
});
const measures = (unit: string, guid: (index: number) => string, vt: number): TypeInfo[] =>
  ["XPOS", "YPOS", "XSIZE", "YSIZE"].map((measure, index) => alias(`OLE_${measure}_${unit}`, guid(index), vt));

const simple = (vt: number): TypeDescription => ({ kind: "simple", vt });
const pointer = (of: TypeDescription): TypeDescription => ({ kind: "pointer", of });
const count: ParameterInfo = { name: "celt", type: simple(VT.ui4), flags: PARAMETER_FLAGS.in, defaultValue: undefined };
const out = (name: string, type: TypeDescription): ParameterInfo => ({
  ...count,
  name,
  type: pointer(type),
  flags: PARAMETER_FLAGS.out,
});
/** Libraries derive from IEnumVARIANT, so its methods are known. */
const ENUMERATOR_FUNCTIONS = Object.entries({
  Next: [count, out("rgvar", simple(VT.variant)), out("pceltFetched", simple(VT.ui4))],
  Skip: [count],
  Reset: [],
  Clone: [out("ppenum", pointer({ kind: "named", type: { id: IID.enumVariant } }))],
}).map(([name, parameters], index): FunctionInfo => {
  const member = { name, id: 0x60010000 + index, flags: 0, type: simple(VT.hresult), customData: new Map() };
  return { ...member, kind: "method", slot: 3 + index, isVararg: false, parameters };
});

/** widl gives a library its own copy of a root that a coclass lists, and leaves out the GUID. */
export function withRootGuid(info: TypeInfo): TypeInfo {
  const guid = info.name === "IUnknown" ? IID.unknown : info.name === "IDispatch" ? IID.dispatch : undefined;
  return guid && info.kind === "interface" && !info.guid ? { ...info, guid } : info;
}

/** With hardly any members: only names are needed to refer to a type. */
export const STDOLE: TypeLibrary = {
  name: "stdole",
  guid: STDOLE_GUID,
  major: 2,
  minor: 0,
  pointerSize: 4,
  customData: new Map(),
  imports: [],
  types: [
    ...["GUID", "DISPPARAMS", "EXCEPINFO"].map((name) => bareType("record", name)),
    bareType("interface", "IUnknown", IID.unknown),
    custom("IDispatch", IID.dispatch),
    { ...custom("IEnumVARIANT", IID.enumVariant), functions: ENUMERATOR_FUNCTIONS },
    alias("OLE_COLOR", ole("01"), VT.ui4),
    ...measures("PIXELS", (index) => ole(`0${2 + index}`), VT.i4),
    ...measures("HIMETRIC", (index) => ole(`0${6 + index}`), VT.i4),
    ...measures("CONTAINER", container, VT.r4),
    alias("OLE_HANDLE", ole("13"), VT.int),
    alias("OLE_OPTEXCLUSIVE", ole("0B"), VT.bool),
    alias("OLE_CANCELBOOL", container(4), VT.bool),
    alias("OLE_ENABLEDEFAULTBOOL", container(5), VT.bool),
    bareType("enum", "OLE_TRISTATE", ole("0A")),
    alias("FONTNAME", ole("0D"), VT.bstr),
    alias("FONTSIZE", ole("0E"), VT.currency),
    alias("FONTBOLD", ole("0F"), VT.bool),
    alias("FONTITALIC", ole("10"), VT.bool),
    alias("FONTUNDERSCORE", ole("11"), VT.bool),
    alias("FONTSTRIKETHROUGH", ole("12"), VT.bool),
    custom("IFont", "BEF6E002-A874-101A-8BBA-00AA00300CAB"),
    bareType("dispatch", "Font", "BEF6E003-A874-101A-8BBA-00AA00300CAB"),
    aliasOf("IFontDisp", 31),
    coclass("StdFont", "0BE35203-8F91-11CE-9DE3-00AA004BB851", 31),
    custom("IPicture", "7BF80980-BF32-101A-8BBB-00AA00300CAB"),
    bareType("dispatch", "Picture", "7BF80981-BF32-101A-8BBB-00AA00300CAB"),
    aliasOf("IPictureDisp", 35),
    coclass("StdPicture", "0BE35204-8F91-11CE-9DE3-00AA004BB851", 35),
    bareType("enum", "LoadPictureConstants", "E6C8FA08-BD9F-11D0-985E-00C04FC29993"),
    bareType("module", "StdFunctions", "91209AC0-60F6-11CF-9C5D-00AA00C1489E"),
    bareType("dispatch", "FontEvents", "4EF6100A-AF88-11D0-9846-00C04FC29993"),
    aliasOf("IFontEventsDisp", 40),
  ],
};
