// The manifest lists the modules' public types, so that a compiler or the runtime finds one without opening every file.
import { typeName } from "../metadata/attributes.js";
import type { AssemblyBuilder } from "../metadata/builder.js";
import { TYPE } from "../metadata/flags.js";
import { decodeIndex } from "../metadata/schema.js";
import { type Token, tokenFor } from "../metadata/tokens.js";
import { refusal } from "./messages.js";
import type { ModuleReferences } from "./module-references.js";

export class ExportedTypes {
  readonly #builder: AssemblyBuilder;
  /** The path of the module that has each top-level type. */
  readonly #homes = new Map<string, string>();

  constructor(builder: AssemblyBuilder) {
    this.#builder = builder;
  }

  addPublic({ module, nesting }: ModuleReferences, file: Token<"File">): void {
    const { metadata } = module;
    const { TypeDef } = metadata.tables;
    const exported = new Map<number, Token<"ExportedType">>();
    // The outer type comes first, wherever the module has it.
    const chains = TypeDef.map((_, row) => nesting(row)).sort((a, b) => a.length - b.length);
    for (const chain of chains) {
      const [row = 0, outer] = chain.toReversed();
      const { Flags, TypeName, TypeNamespace } = TypeDef.row(row);
      const Implementation = outer ? exported.get(outer) : file;
      const visibility = outer ? TYPE.nestedPublic : TYPE.public;
      if ((Flags & TYPE.visibility) !== visibility || !Implementation) continue;
      if (!outer) this.#claim(typeName(metadata, { table: "TypeDef", row }) ?? "", module.path);
      const names = { TypeName: metadata.string(TypeName), TypeNamespace: metadata.string(TypeNamespace) };
      const TypeDefId = tokenFor("TypeDef", row);
      exported.set(row, this.#builder.add("ExportedType", { Flags: visibility, TypeDefId, ...names, Implementation }));
    }
  }

  /** `[TypeForwardedTo]` in a module. */
  addForwarded(references: ModuleReferences): void {
    const { metadata } = references.module;
    const copies = new Map<number, Token<"ExportedType">>();
    metadata.tables.ExportedType.map(({ Flags, TypeName, TypeNamespace, Implementation: index }, row) => {
      const target = decodeIndex("Implementation", index);
      const assembly = target.table === "AssemblyRef" ? references.assembly(target.row) : undefined;
      const Implementation = target.table === "ExportedType" ? copies.get(target.row) : assembly?.copy;
      if (!Implementation) return undefined;
      const names = { TypeName: metadata.string(TypeName), TypeNamespace: metadata.string(TypeNamespace) };
      // Two modules may forward one type to one place.
      if (assembly) this.#claim(Object.values(names).filter(Boolean).reverse().join("."), assembly.name, true);
      return copies.set(row, this.#builder.addOnce("ExportedType", { Flags, ...names, Implementation }));
    });
  }

  #claim(name: string, home: string, mayRepeat = false): void {
    const other = this.#homes.get(name);
    if (other !== undefined && !(mayRepeat && other === home))
      throw refusal("type-repeated", `The public type ${name} is in both ${other} and ${home}.`, "Rename or hide one.");
    this.#homes.set(name, home);
  }
}
