// S_EventProvider: what the runtime makes when S_Event is used on a COM object. Each handler gets a sink of its own.
import { FIELD, METHOD, TYPE } from "../../metadata/flags.js";
import type { MethodBody } from "../../metadata/method-body.js";
import {
  BOOLEAN,
  bareSignature,
  classOf,
  coreName,
  GUID,
  INT32,
  type ManagedType,
  type Method,
  OBJECT,
  referenceTo,
  STRING,
  SYSTEM_OBJECT,
  type Tokens,
  type TypeDefinition,
  type TypeName,
  VOID,
} from "../definitions.js";
import { INTEROP } from "./attributes.js";
import { COOKIE, type ComEvent, codedMethod, delegateField, PLAIN_CONSTRUCTOR } from "./event-sink.js";
import { CONSTRUCTOR } from "./members.js";

const CONTAINER = coreName(`${INTEROP}.ComTypes.IConnectionPointContainer`);
const POINT = coreName(`${INTEROP}.ComTypes.IConnectionPoint`);
const LIST = coreName("System.Collections.ArrayList");
const [MARSHAL, MONITOR] = [coreName(`${INTEROP}.Marshal`), coreName("System.Threading.Monitor")];
const FIELDS = {
  container: { name: "m_ConnectionPointContainer", type: classOf(CONTAINER) },
  sinks: { name: "m_aEventSinkHelpers", type: classOf(LIST) },
  point: { name: "m_ConnectionPoint", type: classOf(POINT) },
} as const;

const callee = (
  owner: TypeName,
  how: "call" | "callvirt" | "static" | "newobj",
  name: string,
  result: ManagedType,
  ...parameters: ManagedType[]
) => ({
  owner,
  how,
  name,
  signature: bareSignature(result, ...parameters),
});
const CALLS = {
  baseConstructor: callee(SYSTEM_OBJECT, "call", ".ctor", VOID),
  equals: callee(SYSTEM_OBJECT, "callvirt", "Equals", BOOLEAN, OBJECT),
  newGuid: callee(GUID.named as TypeName, "newobj", ".ctor", VOID, STRING),
  findPoint: callee(CONTAINER, "callvirt", "FindConnectionPoint", VOID, referenceTo(GUID), referenceTo(classOf(POINT))),
  advise: callee(POINT, "callvirt", "Advise", VOID, OBJECT, referenceTo(INT32)),
  unadvise: callee(POINT, "callvirt", "Unadvise", VOID, INT32),
  newList: callee(LIST, "newobj", ".ctor", VOID),
  add: callee(LIST, "callvirt", "Add", INT32, OBJECT),
  count: callee(LIST, "callvirt", "get_Count", INT32),
  item: callee(LIST, "callvirt", "get_Item", OBJECT, INT32),
  removeAt: callee(LIST, "callvirt", "RemoveAt", VOID, INT32),
  enter: callee(MONITOR, "static", "Enter", VOID, OBJECT),
  exit: callee(MONITOR, "static", "Exit", VOID, OBJECT),
  isComObject: callee(MARSHAL, "static", "IsComObject", BOOLEAN, OBJECT),
  release: callee(MARSHAL, "static", "ReleaseComObject", INT32, OBJECT),
  suppressFinalize: callee(coreName("System.GC"), "static", "SuppressFinalize", VOID, OBJECT),
};
const NO_ARGUMENTS = bareSignature(VOID);
const PUBLIC = METHOD.public | METHOD.virtual;
/** The locals of every method that handles sinks. */
const [SINK, INDEX] = [0, 1];

interface Related {
  /** The source interface's. */
  readonly iid: string | undefined;
  readonly face: TypeName;
  readonly sink: TypeName;
}

export function eventProvider(name: TypeName, related: Related, events: readonly ComEvent[]): TypeDefinition {
  const sinkLocals = [classOf(related.sink), INT32];
  const method = (
    title: string,
    flags: number,
    signature: Method["signature"],
    locals: ManagedType[],
    write: (code: ProviderCode) => void,
  ): Method =>
    codedMethod(title, flags, signature, {
      locals,
      write: (body, tokens) => write(new ProviderCode(body, tokens, name, related)),
    });
  const accessors = events.flatMap((event) => {
    const signature = bareSignature(VOID, classOf(event.delegate));
    return [
      method(`add_${event.name}`, PUBLIC, signature, sinkLocals, (code) => code.add(event)),
      method(`remove_${event.name}`, PUBLIC, signature, sinkLocals, (code) => code.remove(event)),
    ];
  });
  return {
    name,
    flags: TYPE.sealed,
    base: SYSTEM_OBJECT,
    interfaces: [related.face, coreName("System.IDisposable")],
    attributes: [],
    fields: Object.values(FIELDS).map((field) => ({ ...field, flags: FIELD.private })),
    methods: [
      method("Init", METHOD.private, NO_ARGUMENTS, [GUID], (code) => code.connect()),
      ...accessors,
      method(".ctor", METHOD.public | CONSTRUCTOR, bareSignature(VOID, OBJECT), [], (code) => code.construct()),
      method("Finalize", PUBLIC, NO_ARGUMENTS, sinkLocals, (code) => code.finalize()),
      method("Dispose", PUBLIC, NO_ARGUMENTS, [], (code) => code.dispose()),
    ],
  };
}

/** Writes one method. */
class ProviderCode {
  readonly #body: MethodBody;
  readonly #tokens: Tokens;
  readonly #provider: TypeName;
  readonly #related: Related;

  constructor(body: MethodBody, tokens: Tokens, provider: TypeName, related: Related) {
    this.#body = body;
    this.#tokens = tokens;
    this.#provider = provider;
    this.#related = related;
  }

  construct(): void {
    this.#self();
    this.#call("baseConstructor");
    this.#self()
      .variable("ldarg", 1)
      .with("castclass", this.#tokens.type(CONTAINER))
      .with("stfld", this.#field("container"))
      .op("ret");
  }

  /** `container.FindConnectionPoint(ref iid, out point); sinks = new ArrayList();` */
  connect(): void {
    this.#body.with("ldstr", this.#tokens.string(this.#related.iid ?? "0".repeat(32)));
    this.#call("newGuid").variable("stloc", 0);
    this.#load("container").variable("ldloca", 0);
    this.#self().with("ldflda", this.#field("point"));
    this.#call("findPoint");
    this.#self();
    this.#call("newList").with("stfld", this.#field("sinks")).op("ret");
  }

  /** The delegate is set before the server knows the sink, since it may raise the event at once. */
  add(event: ComEvent): void {
    const { sink } = this.#related;
    this.#locked(() => {
      this.#load("sinks").branch("brtrue", "connected");
      this.#self()
        .with("call", this.#tokens.method(this.#provider, { name: "Init", signature: NO_ARGUMENTS }))
        .label("connected");
      this.#body.with("newobj", this.#tokens.method(sink, PLAIN_CONSTRUCTOR)).variable("stloc", SINK);
      this.#sink()
        .variable("ldarg", 1)
        .with("stfld", this.#tokens.field(sink, delegateField(event)));
      this.#load("point").variable("ldloc", SINK);
      this.#sink().with("ldflda", this.#tokens.field(sink, COOKIE));
      this.#call("advise");
      this.#load("sinks").variable("ldloc", SINK);
      this.#call("add").op("pop");
    });
  }

  remove(event: ComEvent): void {
    const handler = this.#tokens.field(this.#related.sink, delegateField(event));
    this.#locked(() => {
      this.#load("sinks").branch("brfalse", "done");
      this.#eachSink(() => {
        this.#sink().with("ldfld", handler).branch("brfalse", "next");
        this.#sink().with("ldfld", handler).variable("ldarg", 1);
        this.#call("equals").branch("brtrue", "found");
      });
      this.#body.branch("br", "done").label("found");
      this.#load("sinks").variable("ldloc", INDEX);
      this.#call("removeAt");
      this.#unadvise();
      this.#load("sinks");
      this.#call("count").branch("brtrue", "done");
      this.#disconnect();
    });
  }

  /** The server may be gone, and a finalizer must not throw. */
  finalize(): void {
    const quietly = (label: string, work: () => void): void => {
      const tried = (): void => {
        work();
        this.#body.branch("leave", label);
      };
      this.#body
        .guard(
          tried,
          () => this.#body.op("pop").branch("leave", label),
          this.#tokens.type(coreName("System.Exception")),
        )
        .label(label);
    };
    this.#locked(() => {
      this.#load("sinks").branch("brfalse", "done");
      this.#eachSink(() => quietly("unadvised", () => this.#unadvise()));
      quietly("released", () => this.#disconnect());
    });
  }

  dispose(): void {
    this.#self().with("call", this.#tokens.method(this.#provider, { name: "Finalize", signature: NO_ARGUMENTS }));
    this.#self();
    this.#call("suppressFinalize").op("ret");
  }

  /** `work` may end early by a branch to "done". */
  #locked(work: () => void): void {
    const tried = (): void => {
      work();
      this.#body.label("done").branch("leave", "unlocked");
    };
    const unlock = (): void => {
      this.#self();
      this.#call("exit").op("endfinally");
    };
    this.#self();
    this.#call("enter").guard(tried, unlock).label("unlocked").op("ret");
  }

  /** `work` may skip a sink by a branch to "next". */
  #eachSink(work: () => void): void {
    this.#body.label("loop").variable("ldloc", INDEX);
    this.#load("sinks");
    this.#call("count").branch("bge", "end");
    this.#load("sinks").variable("ldloc", INDEX);
    this.#call("item").with("castclass", this.#tokens.type(this.#related.sink)).variable("stloc", SINK);
    work();
    this.#body
      .label("next")
      .variable("ldloc", INDEX)
      .with("ldc.i4", 1)
      .op("add")
      .variable("stloc", INDEX)
      .branch("br", "loop")
      .label("end");
  }

  #unadvise(): void {
    this.#load("point").variable("ldloc", SINK).with("ldfld", this.#tokens.field(this.#related.sink, COOKIE));
    this.#call("unadvise");
  }

  /** No list means no connection. */
  #disconnect(): void {
    this.#self().op("ldnull").with("stfld", this.#field("sinks"));
    this.#load("point");
    this.#call("isComObject").branch("brfalse", "managed");
    this.#load("point");
    this.#call("release").op("pop").label("managed");
    this.#self().op("ldnull").with("stfld", this.#field("point"));
  }

  #call(name: keyof typeof CALLS): MethodBody {
    const { owner, how, ...method } = CALLS[name];
    return how === "static"
      ? this.#body.with("call", this.#tokens.method(owner, method, how))
      : this.#body.with(how, this.#tokens.method(owner, method));
  }

  #load(field: keyof typeof FIELDS): MethodBody {
    return this.#self().with("ldfld", this.#field(field));
  }

  #field(field: keyof typeof FIELDS): number {
    return this.#tokens.field(this.#provider, FIELDS[field].name);
  }

  #self(): MethodBody {
    return this.#body.variable("ldarg", 0);
  }

  #sink(): MethodBody {
    return this.#body.variable("ldloc", SINK);
  }
}
