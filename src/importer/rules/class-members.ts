// A class repeats the members of all its interfaces. One that clashes with an earlier interface's takes its interface's name.
import { METHOD } from "../../metadata/flags.js";
import { splitTypeName } from "../../metadata/references.js";
import type { Method, TypeName } from "../definitions.js";
import { UniqueNames } from "../unique-names.js";
import { isGap } from "./interfaces.js";
import { BODILESS } from "./members.js";

interface Listed {
  readonly name: TypeName;
  readonly methods?: readonly Method[];
}

/** Only the members of `main`, the default interface, keep their ids: the others' would clash. */
export function classMembers(interfaces: readonly Listed[], main: Listed | undefined): Method[] {
  const signatures = new UniqueNames();
  const names = new Set<string>();
  const properties = new Set<string>();
  return interfaces.flatMap((listed) => {
    const prefix = `${splitTypeName(listed.name.name).TypeName}_`;
    const owners = new Map<string, string>();
    const ownerName = (wanted: string): string => {
      let name = wanted;
      while (names.has(name)) name = prefix + name;
      owners.set(wanted, name);
      return name;
    };
    const members = (listed.methods ?? [])
      .filter((method) => !isGap(method))
      .map((method): Method => {
        const { accessor, signature } = method;
        const of = accessor && (owners.get(accessor.of) ?? ownerName(accessor.of));
        const isEvent = accessor?.role === "addOn" || accessor?.role === "removeOn";
        const clashes = isEvent
          ? names.has(method.name)
          : of !== accessor?.of || properties.has(method.name) || signatures.has(method.name, signature.key);
        const isMain = listed === main;
        return {
          name: signatures.claim(clashes ? prefix + method.name : method.name, signature.key),
          flags: method.flags & ~METHOD.abstract,
          implementation: method.implementation | BODILESS,
          signature,
          attributes: method.attributes,
          dispId: isMain ? method.dispId : undefined,
          accessor: accessor && (of === accessor.of && isMain ? accessor : { role: accessor.role, of: of as string }),
          overrides: { type: listed.name, method },
        };
      });
    for (const { name, accessor } of members) {
      names.add(name);
      if (accessor) properties.add(accessor.of);
    }
    for (const name of owners.values()) names.add(name);
    return members;
  });
}
