// Records and unions become structs.
import { FIELD, TYPE } from "../../metadata/flags.js";
import { ELEMENT } from "../../metadata/signatures.js";
import { VT } from "../../type-libraries/model.js";
import { coreName, type Field, type TypeDefinition } from "../definitions.js";
import { type LibraryType, nameOf } from "../library.js";
import { UniqueNames } from "../unique-names.js";
import { hasMembers } from "./aliases.js";
import { CONVERSION_LOSS, declaredAttributes, libraryFlags } from "./attributes.js";
import type { Conversion } from "./conversion.js";
import { type Marshalled, marshal } from "./marshalling.js";
import { slotOf } from "./slots.js";

interface Layout {
  readonly fields: readonly Field[];
  readonly hasLoss: boolean;
  /** The garbage collector must see it, so it cannot share its place in a union. */
  readonly holdsReference: boolean;
  /** Its size or its offsets are right only for the library's own size of pointer. */
  readonly dependsOnMachine: boolean;
}

const REFERENCES: readonly number[] = [ELEMENT.string, ELEMENT.object, ELEMENT.class, ELEMENT.vector];
const POINTERS: readonly number[] = [...REFERENCES, ELEMENT.nativeInt, ELEMENT.nativeUint];
const PACKINGS = [1, 2, 4, 8, 16];

/** `declared` is the record itself, or an alias of it. */
export function convertRecord(conversion: Conversion, declared: LibraryType, original: LibraryType): TypeDefinition {
  const { kind, alignment, size } = original.info;
  const { fields, hasLoss } = conversion.once(layoutOf, original);
  const layoutFlag = kind === "union" ? TYPE.explicitLayout : TYPE.sequentialLayout;
  const serializable = conversion.options.serializableValueClasses ? TYPE.serializable : 0;
  return {
    name: nameOf(declared),
    flags: TYPE.public | TYPE.sealed | TYPE.beforeFieldInit | layoutFlag | serializable,
    base: coreName("System.ValueType"),
    layout: { packing: PACKINGS.includes(alignment) ? alignment : 0, size: kind === "union" ? size : 0 },
    attributes: declaredAttributes(declared.info, hasLoss),
    fields,
  };
}

export function dependsOnMachine(conversion: Conversion, record: LibraryType): boolean {
  return conversion.once(layoutOf, record).dependsOnMachine;
}

function layoutOf(conversion: Conversion, type: LibraryType): Layout {
  const { info, library } = type;
  const names = new UniqueNames();
  const isUnion = info.kind === "union";
  const layout = {
    fields: [] as Field[],
    hasLoss: false,
    holdsReference: !hasMembers(library),
    dependsOnMachine: false,
  };
  for (const variable of info.variables) {
    const marshalled = marshal(conversion, library, variable.type, "field");
    const isReference = holdsReference(conversion, marshalled);
    const { element } = (marshalled.vt === VT.array && marshalled.type.of) || marshalled.type;
    const isPointer = POINTERS.includes(element);
    const place = `${nameOf(type).name}.${variable.name}`;
    if (isUnion && (isReference || isPointer)) {
      conversion.warn(
        "partly-converted",
        `${place}: It is left out, since a union cannot hold a reference or a pointer. The size stays.`,
      );
      layout.hasLoss = true;
      layout.dependsOnMachine ||= isPointer;
      continue;
    }
    if (marshalled.isLost)
      conversion.warn(
        "pointer-field",
        `${place}: The field is imported as an IntPtr, which you must marshal yourself.`,
      );
    const attributes = [...libraryFlags("Var", variable.flags), ...(marshalled.isLost ? [CONVERSION_LOSS] : [])];
    const slot = slotOf(marshalled, { attributes });
    layout.fields.push({
      ...slot,
      name: names.claim(variable.name),
      flags: FIELD.public,
      ...(isUnion && { offset: 0 }),
    });
    layout.hasLoss ||= marshalled.isLost === true;
    layout.holdsReference ||= isReference;
    layout.dependsOnMachine ||= isPointer && library.source.model.pointerSize === 4;
  }
  return layout;
}

/** Asking for a field's record also finds a record that holds itself. */
function holdsReference(conversion: Conversion, { type, record }: Marshalled): boolean {
  return (
    (record !== undefined && conversion.once(layoutOf, record).holdsReference) || REFERENCES.includes(type.element)
  );
}
