// Writes type definitions into the builder.
import type { AssemblyBuilder } from "../../metadata/builder.js";
import { FIELD, PARAMETER, SEMANTICS } from "../../metadata/flags.js";
import { MethodBody } from "../../metadata/method-body.js";
import { fieldSignature, KIND, localsSignature } from "../../metadata/signatures.js";
import type { Token } from "../../metadata/tokens.js";
import type { Attribute, Field, Method, Slot, TypeDefinition, TypeName } from "../definitions.js";
import { dispIdAttribute } from "../rules/attributes.js";
import { type Owner, ownersOf } from "../rules/properties.js";
import type { AssemblyTokens } from "./tokens.js";

/** Beyond a method's arguments, no body that we write has more on its stack. */
const SPARE_STACK = 4;

export class TypeWriter {
  readonly #builder: AssemblyBuilder;
  readonly #tokens: AssemblyTokens;
  readonly #dispIds = new Map<number, Attribute>();

  constructor(builder: AssemblyBuilder, tokens: AssemblyTokens) {
    this.#builder = builder;
    this.#tokens = tokens;
  }

  write({ name, base, interfaces = [], layout, attributes, fields = [], methods = [] }: TypeDefinition): void {
    const [builder, tokens] = [this.#builder, this.#tokens];
    const type = tokens.type(name) as Token<"TypeDef">;
    if (base) builder.update("TypeDef", type, { Extends: tokens.type(base) });
    for (const Interface of new Set(interfaces.map((listed) => tokens.type(listed))))
      builder.add("InterfaceImpl", { Class: type, Interface });
    if (layout) builder.add("ClassLayout", { PackingSize: layout.packing, ClassSize: layout.size, Parent: type });
    this.addAttributes(type, attributes);
    for (const field of fields) this.#addField(type, field);
    const rows = methods.map((method) => this.#addMethod(type, method));
    for (const owner of ownersOf(methods)) {
      const roles = owner.accessors.map((index) => methods[index]?.accessor?.role ?? "other");
      const Association = roles.includes("addOn") ? this.#addEvent(type, owner) : this.#addProperty(type, owner);
      for (const [at, role] of roles.entries())
        builder.add("MethodSemantics", {
          Semantics: SEMANTICS[role],
          Method: rows[owner.accessors[at] as number],
          Association,
        });
    }
  }

  addAttributes(
    Parent: Token<"Assembly" | "TypeDef" | "Field" | "MethodDef" | "Param" | "Property">,
    attributes: readonly Attribute[] = [],
    dispId?: number,
  ): void {
    for (const attribute of attributes)
      this.#builder.add("CustomAttribute", {
        Parent,
        Type: this.#tokens.constructorOf(attribute),
        Value: attribute.value,
      });
    if (dispId === undefined) return;
    const attribute = this.#dispIds.get(dispId) ?? dispIdAttribute(dispId);
    this.#dispIds.set(dispId, attribute);
    this.addAttributes(Parent, [attribute]);
  }

  #addField(type: Token<"TypeDef">, field: Field): void {
    const Flags = (field.flags ?? 0) | (field.marshal ? FIELD.hasMarshal : 0) | (field.constant ? FIELD.hasDefault : 0);
    const row = this.#builder.addMember(type, "Field", {
      Flags,
      Name: field.name,
      Signature: fieldSignature(this.#tokens.encoded(field.type)),
    });
    if (field.offset !== undefined) this.#builder.add("FieldLayout", { Offset: field.offset, Field: row });
    this.#describe(row, field);
  }

  #addMethod(type: Token<"TypeDef">, method: Method): Token<"MethodDef"> {
    const { signature, overrides } = method;
    const row = this.#builder.addMember(type, "MethodDef", {
      RVA: this.#placeCode(method),
      ImplFlags: method.implementation,
      Flags: method.flags,
      Name: method.name,
      Signature: this.#tokens.signature(signature),
    });
    this.#addParameter(row, signature.result, 0);
    for (const [index, parameter] of signature.parameters.entries()) this.#addParameter(row, parameter, index + 1);
    this.addAttributes(row, method.attributes, method.dispId);
    if (overrides)
      this.#builder.add("MethodImpl", {
        Class: type,
        MethodBody: row,
        MethodDeclaration: this.#tokens.method(overrides.type, overrides.method),
      });
    return row;
  }

  #addProperty(type: Token<"TypeDef">, { name, signature, attributes, dispId }: Owner): Token<"Property"> {
    const row = this.#builder.addMember(type, "Property", {
      Name: name,
      Type: [KIND.property, ...this.#tokens.signature(signature).slice(1)],
    });
    this.addAttributes(row, attributes, dispId);
    return row;
  }

  #addEvent(type: Token<"TypeDef">, { name, signature }: Owner): Token<"Event"> {
    return this.#builder.addMember(type, "Event", {
      Name: name,
      EventType: this.#tokens.type(signature.result.type.named as TypeName),
    });
  }

  #placeCode({ code, signature }: Method): number {
    if (!code) return 0;
    const body = new MethodBody();
    code.write(body, this.#tokens);
    const locals = code.locals?.length
      ? this.#builder.addOnce("StandAloneSig", {
          Signature: localsSignature(code.locals.map((type) => this.#tokens.encoded(type))),
        })
      : undefined;
    return this.#builder.place(body.encode(signature.parameters.length + SPARE_STACK, locals));
  }

  /** A row is needed only where there is something to say. */
  #addParameter(method: Token<"MethodDef">, slot: Slot, Sequence: number): void {
    const Flags =
      (slot.flags ?? 0) | (slot.marshal ? PARAMETER.hasMarshal : 0) | (slot.constant ? PARAMETER.hasDefault : 0);
    if (Flags || slot.name || slot.attributes?.length)
      this.#describe(this.#builder.addMember(method, "Param", { Flags, Sequence, Name: slot.name }), slot);
  }

  #describe(Parent: Token<"Field" | "Param">, { marshal, constant, attributes }: Slot): void {
    if (marshal) this.#builder.add("FieldMarshal", { Parent, NativeType: marshal });
    if (constant) this.#builder.add("Constant", { Type: constant.element, Parent, Value: constant.bytes });
    this.addAttributes(Parent, attributes);
  }
}
