// S_SinkHelper: the object that the COM server calls. Each method calls its delegate, if one is set.
import { FIELD, METHOD, TYPE } from "../../metadata/flags.js";
import { ELEMENT } from "../../metadata/signatures.js";
import {
  bareSignature,
  classOf,
  INT32,
  type Method,
  type Signature,
  SYSTEM_OBJECT,
  type TypeDefinition,
  type TypeName,
  VOID,
} from "../definitions.js";
import { libraryFlags, NO_CLASS_INTERFACE } from "./attributes.js";
import { CONSTRUCTOR } from "./members.js";

export interface ComEvent {
  readonly name: string;
  /** The source interface's. */
  readonly method: Method;
  readonly delegate: TypeName;
}

/** TypeLibTypeFlags.FHidden. */
export const HIDDEN = 0x10;
export const COOKIE = "m_dwCookie";
export const PLAIN_CONSTRUCTOR = { name: ".ctor", signature: bareSignature(VOID) };

export function delegateField({ name }: ComEvent): string {
  return `m_${name}Delegate`;
}

export function codedMethod(
  name: string,
  flags: number,
  signature: Signature,
  code: NonNullable<Method["code"]>,
): Method {
  return { name, flags, implementation: 0, signature, attributes: [], code };
}

export function eventSink(
  name: TypeName,
  source: TypeName,
  methods: readonly Method[],
  events: readonly ComEvent[],
): TypeDefinition {
  const eventOf = new Map(events.map((event) => [event.method, event]));
  const create = codedMethod(".ctor", METHOD.assembly | CONSTRUCTOR, PLAIN_CONSTRUCTOR.signature, {
    write: (body, tokens) =>
      body.variable("ldarg", 0).with("call", tokens.method(SYSTEM_OBJECT, PLAIN_CONSTRUCTOR)).op("ret"),
  });
  return {
    name,
    flags: TYPE.public | TYPE.sealed,
    base: SYSTEM_OBJECT,
    interfaces: [source],
    attributes: [NO_CLASS_INTERFACE, ...libraryFlags("Type", HIDDEN)],
    fields: [
      ...events.map((event) => ({ name: delegateField(event), type: classOf(event.delegate), flags: FIELD.public })),
      { name: COOKIE, type: INT32, flags: FIELD.public },
    ],
    methods: [...methods.map((method) => forwarder(name, method, eventOf.get(method))), create],
  };
}

/** With no delegate it returns the default of its type, which is what a fresh local holds. */
function forwarder(sink: TypeName, method: Method, event: ComEvent | undefined): Method {
  const { result, parameters } = method.signature;
  const locals = result.type.element === ELEMENT.void ? [] : [result.type];
  const signature = bareSignature(result.type, ...parameters.map(({ type }) => type));
  return codedMethod(method.name, METHOD.public | METHOD.virtual, signature, {
    locals,
    write(body, tokens) {
      if (event) {
        const field = tokens.field(sink, delegateField(event));
        body
          .variable("ldarg", 0)
          .with("ldfld", field)
          .branch("brfalse", "unset")
          .variable("ldarg", 0)
          .with("ldfld", field);
        for (let index = 1; index <= parameters.length; index++) body.variable("ldarg", index);
        body
          .with("callvirt", tokens.method(event.delegate, { name: "Invoke", signature }))
          .op("ret")
          .label("unset");
      }
      if (locals.length > 0) body.variable("ldloc", 0);
      body.op("ret");
    },
  });
}
