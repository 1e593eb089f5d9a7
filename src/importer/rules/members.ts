// The methods that an interface declares itself: its functions, and a dispinterface's variables.
import { viewOf } from "../../base/bytes.js";
import { IMPLEMENTATION, METHOD } from "../../metadata/flags.js";
import { type FunctionInfo, type MemberInfo, READ_ONLY, type VariableInfo, VT } from "../../type-libraries/model.js";
import { CUSTOM } from "../custom-data.js";
import { type Accessor, type Method, type Signature, signatureOf, VOID } from "../definitions.js";
import { type LibraryType, nameOf } from "../library.js";
import type { InterfaceKind } from "./ancestry.js";
import { libraryFlags } from "./attributes.js";
import { enumConstant } from "./constants.js";
import type { Conversion } from "./conversion.js";
import { ENUMERATOR, NATIVE } from "./marshalling.js";
import { type Converted, convertSignature } from "./signatures.js";
import { slotOf } from "./slots.js";

export interface Member {
  readonly method: Method;
  readonly id: number;
  /** In the vtable. */
  readonly slot: number;
  readonly hasLoss: boolean;
}

export const INTERFACE_METHOD = METHOD.public | METHOD.virtual | METHOD.abstract | METHOD.newSlot | METHOD.hideBySig;
export const CONSTRUCTOR = METHOD.specialName | METHOD.runtimeSpecialName;
/** The runtime supplies the body. */
export const BODILESS = IMPLEMENTATION.runtime | IMPLEMENTATION.internalCall;
export const GET_ENUMERATOR = "GetEnumerator";
const DISPID_NEWENUM = -4;
const PREFIXES = { getter: "get_", setter: "set_", other: "let_" } as const;
const ENUMERATOR_SIGNATURE = signatureOf(slotOf(ENUMERATOR), []);

type Role = keyof typeof PREFIXES;

export function declaredMembers(conversion: Conversion, owner: LibraryType, kind: InterfaceKind): Member[] {
  const { functions, variables } = owner.info;
  const names = parameterNames(functions);
  const byReference = new Set(functions.filter((info) => info.kind === "putref").map(({ name }) => name));
  const fromVariables = kind === "dispatch" ? variables.flatMap(accessorsOf) : [];
  const inOrder = kind === "dispatch" ? functions : functions.toSorted((a, b) => a.slot - b.slot);
  return [...fromVariables, ...inOrder].map((info, index) => {
    const isVariable = index < fromVariables.length;
    const converted = convertSignature(
      conversion,
      owner,
      info,
      isVariable ? [] : (names.get(info.id) ?? []),
      kind === "dispatch",
    );
    const id = dispIdOf(info);
    const enumerates = isEnumerator(id, converted);
    const accessor = enumerates ? undefined : accessorOf(info, id, byReference);
    const name = enumerates ? GET_ENUMERATOR : accessor ? PREFIXES[accessor.role] + info.name : info.name;
    const isInProperty = accessor !== undefined && hasValue(accessor, converted.signature);
    if (accessor && !isInProperty)
      conversion.warn(
        "partly-converted",
        `${nameOf(owner).name}.${info.name}: The accessor has no value, so it is imported as the method ${name}.`,
      );
    const method: Method = {
      name,
      flags: INTERFACE_METHOD | (isInProperty ? METHOD.specialName : 0),
      implementation: BODILESS | (isVariable ? 0 : converted.implementation),
      signature: enumerates ? ENUMERATOR_SIGNATURE : converted.signature,
      attributes: info.flags ? [...converted.attributes, ...libraryFlags("Func", info.flags)] : converted.attributes,
      dispId: kind === "unknown" ? undefined : id,
      accessor: isInProperty ? accessor : undefined,
    };
    return { method, id, slot: info.slot, hasLoss: converted.hasLoss };
  });
}

/** By id. A compiler stores each name once for all accessors, so a setter's value has the name of the getter's result. */
function parameterNames(functions: readonly FunctionInfo[]): Map<number, (string | undefined)[]> {
  const byId = new Map<number, (string | undefined)[]>();
  for (const { id, parameters } of functions) {
    const names = byId.get(id) ?? [];
    for (let index = 0; index < parameters.length; index++) names[index] ??= parameters[index]?.name;
    byId.set(id, names);
  }
  return byId;
}

function accessorsOf(variable: VariableInfo): FunctionInfo[] {
  const getter: FunctionInfo = { ...variable, flags: 0, kind: "get", slot: 0, isVararg: false, parameters: [] };
  const value = { name: undefined, type: variable.type, flags: 0, defaultValue: undefined };
  const isReadOnly = variable.flags & READ_ONLY || variable.id === DISPID_NEWENUM;
  return isReadOnly
    ? [getter]
    : [getter, { ...getter, kind: "put", type: { kind: "simple", vt: VT.void }, parameters: [value] }];
}

function dispIdOf({ id, customData }: MemberInfo): number {
  const value = customData.get(CUSTOM.dispId);
  return value && value.text === undefined ? viewOf(enumConstant(value).bytes).getInt32(0, true) : id;
}

function accessorOf(
  info: FunctionInfo,
  dispId: number,
  byReference: ReadonlySet<string>,
): (Accessor & { role: Role }) | undefined {
  const role = roleOf(info, byReference.has(info.name));
  return role && { role, of: info.name, dispId };
}

function roleOf({ kind, customData }: FunctionInfo, hasPutRef: boolean): Role | undefined {
  if (kind === "method")
    return customData.has(CUSTOM.getter) ? "getter" : customData.has(CUSTOM.setter) ? "setter" : undefined;
  if (kind === "get") return "getter";
  return kind === "put" && hasPutRef ? "other" : "setter";
}

function isEnumerator(id: number, { signature, result }: Converted): boolean {
  return (
    id === DISPID_NEWENUM &&
    signature.parameters.length === 0 &&
    (result.type === ENUMERATOR.type || result.marshal?.[0] === NATIVE.unknown)
  );
}

/** A getter with no result and a setter with no argument have no type to give a property. */
function hasValue({ role }: Accessor, { result, parameters }: Signature): boolean {
  return role === "getter" ? result.type !== VOID : parameters.length > 0;
}
