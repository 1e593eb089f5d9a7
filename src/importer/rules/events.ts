// A source interface S becomes .NET events: a delegate for each method, and S_Event, which a provider and a sink serve.
import { IMPLEMENTATION, METHOD, TYPE } from "../../metadata/flags.js";
import { splitTypeName } from "../../metadata/references.js";
import { ELEMENT } from "../../metadata/signatures.js";
import {
  BOOLEAN,
  bareSignature,
  classOf,
  coreName,
  type Method,
  OBJECT,
  primitive,
  type TypeDefinition,
  type TypeName,
  VOID,
} from "../definitions.js";
import { type Library, type LibraryType, nameOf } from "../library.js";
import { UniqueNames } from "../unique-names.js";
import { attribute, libraryFlags, typeOf } from "./attributes.js";
import type { Conversion } from "./conversion.js";
import { eventProvider } from "./event-provider.js";
import { type ComEvent, eventSink, HIDDEN } from "./event-sink.js";
import { isGap, vtableOf } from "./interfaces.js";
import { BODILESS, CONSTRUCTOR, INTERFACE_METHOD } from "./members.js";

const FOR_COMPILERS_ONLY = [attribute("ComVisible", [BOOLEAN, [0]]), ...libraryFlags("Type", HIDDEN)];
const DELEGATE_CONSTRUCTOR: Method = {
  name: ".ctor",
  flags: METHOD.public | CONSTRUCTOR,
  implementation: IMPLEMENTATION.runtime,
  signature: bareSignature(VOID, OBJECT, primitive(ELEMENT.nativeUint)),
  attributes: [],
};

/** Those of one library's coclasses. A source from another library gets its event types in this one. */
export class EventSources {
  readonly types: TypeDefinition[] = [];
  readonly #conversion: Conversion;
  readonly #library: Library;
  readonly #interfaces = new Map<LibraryType, TypeDefinition>();

  constructor(conversion: Conversion, library: Library) {
    this.#conversion = conversion;
    this.#library = library;
  }

  /** S_Event. */
  interfaceFor(source: LibraryType): TypeDefinition {
    const known = this.#interfaces.get(source) ?? this.#convert(source);
    this.#interfaces.set(source, known);
    return known;
  }

  #convert(source: LibraryType): TypeDefinition {
    const { namespace, home } = this.#library.source;
    const sourceName = nameOf(source);
    const stem =
      source.library === this.#library
        ? sourceName.name
        : [namespace, splitTypeName(sourceName.name).TypeName].filter(Boolean).join(".");
    const named = (suffix: string): TypeName => this.#library.newName(`${stem}_${suffix}`);
    const methods = vtableOf(this.#conversion, source).methods.filter((method) => !isGap(method));
    const names = new UniqueNames();
    const events = methods.flatMap((method): ComEvent | [] => {
      const name = names.claim(method.name);
      if (!method.accessor) return { name, method, delegate: named(`${name}EventHandler`) };
      this.#conversion.warn(
        "partly-converted",
        `${sourceName.name}.${method.name}: A property of a source interface makes no event.`,
      );
      return [];
    });

    const [name, providerName] = [named("Event"), named("EventProvider")];
    const face: TypeDefinition = {
      name,
      flags: TYPE.public | TYPE.interface | TYPE.abstract,
      attributes: [
        attribute("ComEventInterface", typeOf(sourceName, home), typeOf(providerName, home)),
        ...FOR_COMPILERS_ONLY,
      ],
      methods: events.flatMap(accessorsOf),
    };
    const sink = eventSink(named("SinkHelper"), sourceName, methods, events);
    const provider = eventProvider(providerName, { iid: source.info.guid, face: name, sink: sink.name }, events);
    this.types.push(face);
    for (const event of events) this.types.push(delegateOf(event));
    this.types.push(sink, provider);
    return face;
  }
}

function accessorsOf({ name, delegate }: ComEvent): Method[] {
  const shared = {
    flags: INTERFACE_METHOD,
    implementation: BODILESS,
    signature: bareSignature(VOID, classOf(delegate)),
    attributes: [],
  };
  return [
    { ...shared, name: `add_${name}`, accessor: { role: "addOn", of: name } },
    { ...shared, name: `remove_${name}`, accessor: { role: "removeOn", of: name } },
  ];
}

function delegateOf({ method, delegate }: ComEvent): TypeDefinition {
  const implementation = IMPLEMENTATION.runtime | (method.implementation & IMPLEMENTATION.preserveSig);
  const invoke = {
    name: "Invoke",
    flags: METHOD.public | METHOD.virtual,
    implementation,
    signature: method.signature,
    attributes: [],
  };
  return {
    name: delegate,
    flags: TYPE.public | TYPE.sealed,
    base: coreName("System.MulticastDelegate"),
    attributes: FOR_COMPILERS_ONLY,
    methods: [DELEGATE_CONSTRUCTOR, invoke],
  };
}
