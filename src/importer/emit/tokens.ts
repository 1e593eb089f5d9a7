// The tokens and blobs by which the new assembly names types and members, its own and others'.
import { displayName } from "../../binding/identity.js";
import type { AssemblyBuilder } from "../../metadata/builder.js";
import { MSCORLIB, type ReferenceName, referToAssembly, splitTypeName } from "../../metadata/references.js";
import { type Encoded, methodSignature, typeIndex } from "../../metadata/signatures.js";
import { type Token, tokenFor } from "../../metadata/tokens.js";
import {
  type Attribute,
  bareSignature,
  coreName,
  type ManagedType,
  type Method,
  type Signature,
  type Tokens,
  type TypeDefinition,
  type TypeName,
  VOID,
} from "../definitions.js";
import { refusal } from "../messages.js";

type Callee = Pick<Method, "name" | "signature">;

interface OwnType {
  readonly definition: TypeDefinition;
  readonly token: Token<"TypeDef">;
  readonly firstField: number;
  readonly firstMethod: number;
  /** Made when a member is first sought. */
  places?: Map<Callee | string, number>;
}

export class AssemblyTokens implements Tokens {
  /** The other assemblies, by display name. */
  readonly references = new Map<string, ReferenceName>();
  readonly #builder: AssemblyBuilder;
  readonly #home: ReferenceName;
  readonly #own = new Map<string, OwnType>();
  readonly #foreign = new Map<TypeName, Token<"TypeRef">>();
  readonly #signatures = new Map<string, Encoded>();
  readonly #constructors = new Map<Attribute, Token<"MemberRef">>();

  /** Adds the TypeDef rows. Their members must then be added in the same order. */
  constructor(builder: AssemblyBuilder, home: ReferenceName, definitions: readonly TypeDefinition[]) {
    this.#builder = builder;
    this.#home = home;
    referToAssembly(builder, MSCORLIB);
    let [firstField, firstMethod] = [1, 1];
    for (const definition of definitions) {
      const token = builder.add("TypeDef", { Flags: definition.flags, ...splitTypeName(definition.name.name) });
      this.#own.set(definition.name.name, { definition, token, firstField, firstMethod });
      firstField += definition.fields?.length ?? 0;
      firstMethod += definition.methods?.length ?? 0;
    }
  }

  type(type: TypeName): Token<"TypeDef" | "TypeRef"> {
    return this.#ownType(type)?.token ?? this.#foreign.get(type) ?? this.#refer(type);
  }

  field(type: TypeName, name: string): Token<"Field"> {
    const own = this.#ownType(type) as OwnType;
    return tokenFor("Field", own.firstField + (placesIn(own).get(`field ${name}`) as number));
  }

  /** In our own types a method is known by itself, or else by its name. */
  method(type: TypeName, method: Callee, kind: "static" | "instance" = "instance"): Token<"MethodDef" | "MemberRef"> {
    const own = this.#ownType(type);
    if (own)
      return tokenFor(
        "MethodDef",
        own.firstMethod + ((placesIn(own).get(method) ?? placesIn(own).get(method.name)) as number),
      );
    const signature = this.#encode(method.signature, kind);
    return this.#builder.addOnce("MemberRef", { Class: this.type(type), Name: method.name, Signature: signature });
  }

  string(text: string): number {
    return this.#builder.userString(text);
  }

  constructorOf(attribute: Attribute): Token<"MemberRef"> {
    const known = this.#constructors.get(attribute);
    if (known) return known;
    const signature = bareSignature(VOID, ...attribute.parameters);
    const token = this.method(coreName(attribute.type), { name: ".ctor", signature }) as Token<"MemberRef">;
    this.#constructors.set(attribute, token);
    return token;
  }

  signature(signature: Signature): Encoded {
    const key = `${signature.key}:${signature.result.type.key}`;
    const encoded = this.#signatures.get(key) ?? this.#encode(signature, "instance");
    this.#signatures.set(key, encoded);
    return encoded;
  }

  encoded({ element, named, of }: ManagedType): Encoded {
    return named ? [element, ...typeIndex(this.type(named))] : of ? [element, ...this.encoded(of)] : [element];
  }

  #encode({ result, parameters }: Signature, kind: "static" | "instance"): Encoded {
    return methodSignature(
      kind,
      this.encoded(result.type),
      parameters.map(({ type }) => this.encoded(type)),
    );
  }

  /** A referenced assembly may refer back to an earlier build of this one. */
  #ownType({ name, home }: TypeName): OwnType | undefined {
    if (home.name !== this.#home.name) return undefined;
    const own = this.#own.get(name);
    if (own) return own;
    throw refusal(
      "failed",
      `${name} is needed, but could not be imported.`,
      "Check that each /reference is for this version of the library.",
    );
  }

  #refer(type: TypeName): Token<"TypeRef"> {
    // An older interop assembly names an older mscorlib.
    const home = type.home.name === MSCORLIB.name ? MSCORLIB : type.home;
    this.references.set(displayName(home), home);
    const token = this.#builder.addOnce("TypeRef", {
      ResolutionScope: referToAssembly(this.#builder, home),
      ...splitTypeName(type.name),
    });
    this.#foreign.set(type, token);
    return token;
  }
}

function placesIn(own: OwnType): Map<Callee | string, number> {
  if (own.places) return own.places;
  const { fields = [], methods = [] } = own.definition;
  own.places = new Map();
  for (const [index, { name }] of fields.entries()) own.places.set(`field ${name}`, index);
  for (const [index, method] of methods.entries()) own.places.set(method, index).set(method.name, index);
  return own.places;
}
