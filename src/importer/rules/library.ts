// Every type of a library, by the rule for its kind.
import { TYPE } from "../../metadata/flags.js";
import type { TypeDefinition } from "../definitions.js";
import type { Library, LibraryType } from "../library.js";
import { isCopy, isGuid, originalOf } from "./aliases.js";
import { attribute } from "./attributes.js";
import { convertCoclass } from "./coclasses.js";
import type { Conversion } from "./conversion.js";
import { convertEnum } from "./enums.js";
import { EventSources } from "./events.js";
import { convertInterface } from "./interfaces.js";
import { convertModule } from "./modules.js";
import { convertRecord } from "./records.js";

const UNCHECKED = attribute("System.Security.SuppressUnmanagedCodeSecurity");

export function convertLibrary(conversion: Conversion, library: Library): TypeDefinition[] {
  const events = new EventSources(conversion, library);
  const counted = (definition: TypeDefinition): TypeDefinition => {
    const { fields = [], methods = [] } = definition;
    conversion.count(methods.reduce((count, { signature }) => count + 1 + signature.parameters.length, fields.length));
    return definition;
  };
  const declared = library.types.flatMap((type) => {
    const definitions = convertType(conversion, type, events).map(counted);
    // Of a coclass's two types, only the class is marked.
    const last = conversion.options.unsafe && definitions.pop();
    return last
      ? [...definitions, { ...last, flags: last.flags | TYPE.hasSecurity, attributes: [...last.attributes, UNCHECKED] }]
      : definitions;
  });
  return [...declared, ...events.types.map(counted)];
}

function convertType(conversion: Conversion, declared: LibraryType, events: EventSources): TypeDefinition[] {
  if ((declared.info.kind === "alias" && !isCopy(declared)) || isGuid(declared)) return [];
  const original = originalOf(declared);
  switch (original.info.kind) {
    case "enum":
      return [convertEnum(declared, original)];
    case "record":
    case "union":
      return [convertRecord(conversion, declared, original)];
    case "module":
      return convertModule(conversion, declared);
    case "coclass":
      return convertCoclass(conversion, declared, events);
    default:
      return convertInterface(conversion, declared, original);
  }
}
