// A type's properties and events, as its accessors imply them.
import { ELEMENT } from "../../metadata/signatures.js";
import { type Attribute, type Method, type Signature, type Slot, signatureOf } from "../definitions.js";

export interface Owner {
  readonly name: string;
  /** A property's indexes and type. For an event, the result is its delegate. */
  readonly signature: Signature;
  readonly attributes: readonly Attribute[];
  readonly dispId: number | undefined;
  /** Indexes into the type's methods. */
  readonly accessors: number[];
}

/** In the order of their first accessors. A property that has a role twice, as an overloaded one does, becomes two. */
export function ownersOf(methods: readonly Method[]): Owner[] {
  const groups: number[][] = [];
  const open = new Map<string, number[]>();
  for (const [index, { accessor }] of methods.entries()) {
    if (!accessor) continue;
    let group = open.get(accessor.of);
    if (!group || group.some((other) => methods[other]?.accessor?.role === accessor.role)) {
      group = [];
      groups.push(group);
      open.set(accessor.of, group);
    }
    group.push(index);
  }
  return groups.map((accessors) => {
    const own = accessors.map((index) => methods[index] as Method);
    const inRole = (role: string): Method | undefined => own.find(({ accessor }) => accessor?.role === role);
    const { accessor, signature } = inRole("getter") ?? inRole("setter") ?? (own[0] as Method);
    const shape = accessor?.role === "getter" ? signature : fromSetter(signature);
    const attributes = shape.result.attributes?.filter(({ type }) => type.endsWith(".ComAliasNameAttribute")) ?? [];
    return { name: accessor?.of ?? "", signature: shape, attributes, dispId: accessor?.dispId, accessors };
  });
}

function fromSetter({ parameters }: Signature): Signature {
  const value = parameters.at(-1) as Slot;
  const type = value.type.element === ELEMENT.byReference ? (value.type.of ?? value.type) : value.type;
  return signatureOf({ ...value, type }, parameters.slice(0, -1));
}
