// A coclass X becomes the class XClass, and the interface X, on which `new` makes one.
import { METHOD, TYPE } from "../../metadata/flags.js";
import { TYPE_FLAGS } from "../../type-libraries/model.js";
import { bareSignature, ENUMERABLE, type Method, SYSTEM_OBJECT, type TypeDefinition, VOID } from "../definitions.js";
import { type LibraryType, nameOf } from "../library.js";
import { IID } from "../stdole.js";
import { interfaceKind, isRoot, listedInterfaces } from "./ancestry.js";
import {
  attribute,
  declaredAttributes,
  defaultMember,
  guidAttributes,
  NO_CLASS_INTERFACE,
  qualifiedName,
  text,
  typeOf,
} from "./attributes.js";
import { classMembers } from "./class-members.js";
import type { Conversion } from "./conversion.js";
import type { EventSources } from "./events.js";
import { COM_INTERFACE, isEnumerator, vtableOf } from "./interfaces.js";
import { BODILESS, CONSTRUCTOR } from "./members.js";

export function convertCoclass(
  conversion: Conversion,
  coclass: LibraryType,
  eventSources: EventSources,
): TypeDefinition[] {
  const { info, library } = coclass;
  const { home } = library.source;
  const name = nameOf(coclass);
  const className = library.newName(`${name.name}Class`);
  const [first] = listedInterfaces(coclass, false);
  const interfaces = usable(conversion, coclass, false).map((type) => ({
    type,
    name: nameOf(type),
    ...vtableOf(conversion, type),
  }));
  const sources = usable(conversion, coclass, true);
  const events = sources.map((source) => eventSources.interfaceFor(source));
  const main = interfaces[0]?.type === first ? interfaces[0] : undefined;

  const face: TypeDefinition = {
    name,
    flags: COM_INTERFACE,
    interfaces: [...(main ? [main.name] : []), ...events.slice(0, 1).map((event) => event.name)],
    attributes: [
      ...guidAttributes((main || (first && isRoot(first)) ? first?.info.guid : undefined) ?? IID.unknown),
      attribute("CoClass", typeOf(className, home)),
    ],
  };

  const access = info.flags & TYPE_FLAGS.creatable ? METHOD.public : METHOD.assembly;
  const create: Method = {
    name: ".ctor",
    flags: access | CONSTRUCTOR,
    implementation: BODILESS,
    signature: bareSignature(VOID),
    attributes: [],
  };
  const members = conversion.options.noClassMembers ? [] : classMembers([...interfaces, ...events], main);
  const attributes = [
    ...declaredAttributes(
      info,
      interfaces.some(({ hasLoss }) => hasLoss),
    ),
    NO_CLASS_INTERFACE,
    ...(members.length > 0 ? defaultMember(main?.defaultMember) : []),
  ];
  const sourceList = sources.map((source) => `${qualifiedName(nameOf(source), home)}\0`).join("");
  if (sourceList) attributes.push(attribute("ComSourceInterfaces", text(`${sourceList}\0`)));
  const isEnumerable = members.some(isEnumerator) || interfaces.some((listed) => listed.isEnumerable);
  const listed = [name, ...[...interfaces, ...events].map((item) => item.name), ...(isEnumerable ? [ENUMERABLE] : [])];
  return [
    face,
    {
      name: className,
      flags: TYPE.public | TYPE.import,
      base: SYSTEM_OBJECT,
      interfaces: listed,
      attributes,
      methods: [create, ...members],
    },
  ];
}

function usable(conversion: Conversion, coclass: LibraryType, wantsSources: boolean): LibraryType[] {
  return listedInterfaces(coclass, wantsSources).filter((type) => {
    if (interfaceKind(conversion, type))
      return !isRoot(type) && (type.info.guid !== IID.enumVariant || type.library === coclass.library);
    conversion.warn(
      "partly-converted",
      `${nameOf(coclass).name}: ${type.info.name} is left out of it, since that is no COM interface.`,
    );
    return false;
  });
}
