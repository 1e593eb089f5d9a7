// COM has no inheritance of vtables that .NET could use, so each interface declares all of its bases' members again.
import { IMPLEMENTATION, METHOD, TYPE } from "../../metadata/flags.js";
import { CUSTOM } from "../custom-data.js";
import { bareSignature, ENUMERABLE, type Method, type TypeDefinition, VOID } from "../definitions.js";
import type { ExistingInterface } from "../interop-members.js";
import { type LibraryType, nameOf } from "../library.js";
import { IID } from "../stdole.js";
import { UniqueNames } from "../unique-names.js";
import { hasMembers } from "./aliases.js";
import { baseOf, type InterfaceKind, interfaceKind, isRoot } from "./ancestry.js";
import { attribute, declaredAttributes, defaultMember, enumValue, INTERFACE_TYPE } from "./attributes.js";
import type { Conversion } from "./conversion.js";
import { declaredMembers, GET_ENUMERATOR, type Member } from "./members.js";

/** An interface with all that it inherits. */
export interface Vtable {
  /** With the gaps. */
  readonly methods: readonly Method[];
  readonly nextSlot: number;
  readonly defaultMember: string | undefined;
  /** These two say only what it declares itself. */
  readonly hasLoss: boolean;
  readonly isEnumerable: boolean;
}

export const COM_INTERFACE = TYPE.public | TYPE.interface | TYPE.abstract | TYPE.import;
const ROOT_SLOTS = { unknown: 3, dual: 7, dispatch: 7 } as const;
const GAP = /^_VtblGap\d*(?:_(\d+))?$/;
const NO_ARGUMENTS = bareSignature(VOID);

/** `declared` is the interface itself, or an alias of it. */
export function convertInterface(
  conversion: Conversion,
  declared: LibraryType,
  original: LibraryType,
): TypeDefinition[] {
  const kind = interfaceKind(conversion, original);
  if (isRoot(original)) return [];
  if (!kind) {
    conversion.warn(
      "partly-converted",
      `${nameOf(declared).name}: It is left out, since it is not derived from IUnknown.`,
    );
    return [];
  }
  const vtable = vtableOf(conversion, original);
  const base = kind === "dispatch" ? undefined : baseOf(original);
  const isListed = base && !isRoot(base) && base.info.guid !== IID.enumVariant;
  const own = declared === original ? original.info : { ...original.info, flags: declared.info.flags };
  const attributes = [...declaredAttributes(own, vtable.hasLoss), ...defaultMember(vtable.defaultMember)];
  if (kind !== "dual") attributes.push(attribute("InterfaceType", enumValue("ComInterfaceType", INTERFACE_TYPE[kind])));
  const interfaces = [...(isListed ? [nameOf(base)] : []), ...(vtable.isEnumerable ? [ENUMERABLE] : [])];
  return [{ name: nameOf(declared), flags: COM_INTERFACE, interfaces, attributes, methods: vtable.methods }];
}

export function vtableOf(conversion: Conversion, type: LibraryType): Vtable {
  return conversion.once(buildVtable, type);
}

export function isGap({ name, flags }: Method): boolean {
  return (flags & METHOD.runtimeSpecialName) !== 0 && GAP.test(name);
}

function buildVtable(conversion: Conversion, type: LibraryType): Vtable {
  const { info, library } = type;
  const kind = interfaceKind(conversion, type) ?? "unknown";
  const empty = {
    methods: [],
    nextSlot: ROOT_SLOTS[kind],
    defaultMember: undefined,
    hasLoss: false,
    isEnumerable: false,
  };
  if (isRoot(type)) return empty;
  const existing = library.source.assembly?.interfaceFor(info);
  if (existing) return existingVtable(existing, kind);
  if (!hasMembers(library) && info.functions.length === 0) {
    const fix = "Name its library with /tlbreference, or its interop assembly with /reference.";
    conversion.warn(
      "partly-converted",
      `${nameOf(type).name}: Its members are not known, so they are not repeated in what derives from it or implements it. ${fix}`,
    );
    return empty;
  }

  const base = baseOf(type);
  const inherited = base ? vtableOf(conversion, base) : empty;
  const members = declaredMembers(conversion, type, kind);
  const methods = kind === "dispatch" ? inherited.methods.filter((method) => !isGap(method)) : [...inherited.methods];
  const names = new MemberNames(methods, members);
  let { nextSlot, defaultMember } = inherited;
  for (const { method: wanted, slot, id } of members) {
    const method = names.claim(wanted);
    if (kind !== "dispatch" && slot > nextSlot) methods.push(gap(nextSlot, slot - nextSlot));
    nextSlot = Math.max(nextSlot, slot) + 1;
    methods.push(method);
    if (id === 0) defaultMember ??= method.accessor?.of ?? method.name;
  }
  conversion.count(methods.length);
  // A dispinterface lists no base, so what it takes from an interface counts as its own.
  const own = kind === "dispatch" ? methods : members.map(({ method }) => method);
  const hasLoss = members.some((member) => member.hasLoss) || (kind === "dispatch" && inherited.hasLoss);
  const hasEnumerator = kind !== "unknown" && own.some(isEnumerator);
  const isEnumerable = hasEnumerator || info.customData.has(CUSTOM.forceEnumerable);
  return { methods, nextSlot, defaultMember, isEnumerable, hasLoss };
}

export function isEnumerator({ name, signature }: Method): boolean {
  return (
    name === GET_ENUMERATOR &&
    signature.key === "" &&
    signature.result.type.named?.name === "System.Collections.IEnumerator"
  );
}

function existingVtable({ methods, defaultMember, hasLoss }: ExistingInterface, kind: InterfaceKind): Vtable {
  const slots = methods.reduce((sum, method) => sum + (isGap(method) ? Number(GAP.exec(method.name)?.[1] ?? 1) : 1), 0);
  return { methods, nextSlot: ROOT_SLOTS[kind] + slots, defaultMember, hasLoss, isEnumerable: false };
}

/** The runtime skips so many slots for a method of this name. */
function gap(firstSlot: number, count: number): Method {
  const flags = METHOD.public | METHOD.specialName | METHOD.runtimeSpecialName;
  return {
    name: `_VtblGap${firstSlot}_${count}`,
    flags,
    implementation: IMPLEMENTATION.runtime,
    signature: NO_ARGUMENTS,
    attributes: [],
  };
}

/** A member that repeats a name and its parameters gets `_2`. A property gets it as a whole, and also for a method's name. */
class MemberNames {
  readonly #methods = new UniqueNames();
  readonly #renamed = new Map<string, string>();

  constructor(inherited: readonly Method[], members: readonly Member[]) {
    for (const { name, signature } of inherited) this.#methods.claim(name, signature.key);
    const plain = new Set(inherited.filter(({ accessor }) => !accessor).map(({ name }) => name));
    const taken = new UniqueNames();
    for (const name of new Set(inherited.map(({ name, accessor }) => accessor?.of ?? name))) taken.claim(name);
    for (const { method } of members) {
      const property = method.accessor?.of;
      if (property === undefined || this.#renamed.has(property)) continue;
      if (plain.has(property) || this.#methods.has(method.name, method.signature.key))
        this.#renamed.set(property, taken.claim(property));
    }
  }

  claim(method: Method): Method {
    const { accessor, signature } = method;
    const property = accessor && this.#renamed.get(accessor.of);
    const wanted = accessor && property ? method.name + property.slice(accessor.of.length) : method.name;
    const name = this.#methods.claim(wanted, signature.key);
    if (name === method.name) return method;
    return { ...method, name, accessor: accessor && { ...accessor, of: accessor.of + name.slice(method.name.length) } };
  }
}
