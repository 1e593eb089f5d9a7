// Names, in the new assembly, what a module's tokens name in the module.
import { malformed } from "../base/errors.js";
import { displayName } from "../binding/identity.js";
import { typeName } from "../metadata/attributes.js";
import { BlobReader } from "../metadata/blob-reader.js";
import type { AssemblyBuilder } from "../metadata/builder.js";
import { type AssemblyReference, HAS_PUBLIC_KEY, readReferences } from "../metadata/manifest.js";
import { declaringType, nestingOf, requireShallow } from "../metadata/members.js";
import type { Metadata } from "../metadata/metadata.js";
import { type ReferenceName, referToAssembly } from "../metadata/references.js";
import { decodeIndex, type RowId } from "../metadata/schema.js";
import { compressed, ELEMENT, type Encoded, type TypeToken, typeIndex } from "../metadata/signatures.js";
import type { Token } from "../metadata/tokens.js";
import { referenceToken } from "../strong-name/assembly.js";
import type { SourceModule } from "./modules.js";

export class ModuleReferences {
  readonly module: SourceModule;
  /** The module's AssemblyRef rows, which are all copied. */
  readonly assemblies: readonly (ReferenceName & AssemblyReference & { readonly copy: Token<"AssemblyRef"> })[];
  readonly nesting: (type: number) => number[];
  readonly #builder: AssemblyBuilder;
  readonly #metadata: Metadata;

  constructor(builder: AssemblyBuilder, module: SourceModule) {
    this.module = module;
    this.#builder = builder;
    this.#metadata = module.metadata;
    this.nesting = nestingOf(module.metadata);
    this.assemblies = readReferences(module.metadata).map((reference) => {
      const name = { ...reference, token: referenceToken(reference) };
      const flags = module.metadata.tables.AssemblyRef.cell(reference.row, "Flags") & ~HAS_PUBLIC_KEY;
      return { ...name, copy: referToAssembly(builder, name, flags) };
    });
  }

  assembly(row: number): ModuleReferences["assemblies"][number] {
    return this.assemblies[row - 1] ?? damaged();
  }

  method({ table, row }: RowId): Token<"MemberRef"> {
    if (table !== "MethodDef" && table !== "MemberRef") return damaged();
    const { tables } = this.#metadata;
    const owner: RowId =
      table === "MethodDef"
        ? { table: "TypeDef", row: declaringType(this.#metadata, table, row) }
        : decodeIndex("MemberRefParent", tables.MemberRef.cell(row, "Class"));
    const { Name, Signature } = tables[table].row(row);
    const reader = new BlobReader(this.#metadata.blob(Signature));
    const [kind, count] = [reader.u8(), reader.compressed()];
    return this.#builder.addOnce("MemberRef", {
      Class: this.#type(owner, 0),
      Name: this.#metadata.string(Name),
      Signature: [kind, ...compressed(count), ...this.#signatureTypes(reader, count + 1, 0)],
    });
  }

  /** As a permission set names its attributes: with the assembly, unless that is the new one. */
  qualifiedName({ table, row }: RowId, depth = 0): string {
    requireShallow(depth);
    const nameOf = (id: RowId): string => typeName(this.#metadata, id) ?? damaged();
    if (table === "TypeDef")
      return this.nesting(row)
        .map((type) => nameOf({ table, row: type }))
        .join("+");
    const [name, scope] = [nameOf({ table, row }), this.#scopeOf(row)];
    if (scope.table === "TypeRef") return this.qualifiedName(scope, depth + 1).replace(/(?=, )|$/, () => `+${name}`);
    return scope.table === "AssemblyRef" ? `${name}, ${displayName(this.assembly(scope.row))}` : name;
  }

  #type({ table, row }: RowId, depth: number): TypeToken {
    requireShallow(depth);
    if (table === "TypeSpec") {
      const reader = new BlobReader(this.#metadata.blob(this.#metadata.tables.TypeSpec.cell(row, "Signature")));
      return this.#builder.addOnce("TypeSpec", { Signature: this.#signatureType(reader, depth + 1) });
    }
    if (table !== "TypeDef" && table !== "TypeRef") return damaged();
    const { TypeName, TypeNamespace } = this.#metadata.tables[table].row(row);
    const outer = table === "TypeDef" ? this.nesting(row).at(-2) : undefined;
    const scope: RowId =
      table === "TypeRef" ? this.#scopeOf(row) : { table: outer ? table : "Module", row: outer ?? 1 };
    return this.#builder.addOnce("TypeRef", {
      ResolutionScope: this.#scope(scope, depth + 1),
      TypeName: this.#metadata.string(TypeName),
      TypeNamespace: this.#metadata.string(TypeNamespace),
    });
  }

  #scopeOf(typeRef: number): RowId {
    return decodeIndex("ResolutionScope", this.#metadata.tables.TypeRef.cell(typeRef, "ResolutionScope"));
  }

  /** Undefined where the module leaves the search to the manifest's exported types. */
  #scope(scope: RowId, depth: number): Token<"AssemblyRef" | "ModuleRef" | "TypeRef"> | undefined {
    const { table, row } = scope;
    if (row === 0) return undefined;
    if (table === "AssemblyRef") return this.assembly(row).copy;
    if (table === "TypeDef" || table === "TypeRef") return this.#type(scope, depth) as Token<"TypeRef">;
    const { ModuleRef } = this.#metadata.tables;
    const Name = table === "ModuleRef" ? this.#metadata.string(ModuleRef.cell(row, "Name")) : this.module.name;
    return this.#builder.addOnce("ModuleRef", { Name });
  }

  #signatureTypes(reader: BlobReader, count: number, depth: number): Encoded {
    const types: Encoded[] = [];
    while (types.length < count) types.push(this.#signatureType(reader, depth));
    return types.flat();
  }

  /** Those that an attribute or an entry point can have. */
  #signatureType(reader: BlobReader, depth: number): Encoded {
    requireShallow(depth);
    const inner = (): Encoded => this.#signatureType(reader, depth + 1);
    const index = (): Encoded => typeIndex(this.#type(decodeIndex("TypeDefOrRef", reader.compressed()), depth + 1));
    const numbers = (count: number): Encoded =>
      [count, ...Array.from(Array(Math.min(count, 32)), () => reader.compressed())].flatMap(compressed);
    const element = reader.u8();
    switch (element) {
      case ELEMENT.valueType:
      case ELEMENT.class:
        return [element, ...index()];
      case ELEMENT.requiredModifier:
      case ELEMENT.optionalModifier:
        return [element, ...index(), ...inner()];
      case ELEMENT.vector:
      case ELEMENT.pointer:
      case ELEMENT.byReference:
        return [element, ...inner()];
      case ELEMENT.typeParameter:
        return [element, ...compressed(reader.compressed())];
      case ELEMENT.array:
        // The rank, and then the sizes and the lower bounds.
        return [element, ...inner(), reader.u8(), ...numbers(reader.u8()), ...numbers(reader.u8())];
      case ELEMENT.genericInstance: {
        const [generic, count] = [inner(), reader.compressed()];
        return [element, ...generic, ...compressed(count), ...this.#signatureTypes(reader, count, depth + 1)];
      }
      default:
        return [element];
    }
  }
}

function damaged(): never {
  throw malformed("A reference in its metadata is damaged.");
}
