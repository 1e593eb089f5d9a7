// How a new assembly names other assemblies, and what the core library holds.
import { fromHex } from "../base/encodings.js";
import type { AssemblyBuilder, NewRow } from "./builder.js";
import type { AssemblyName } from "./manifest.js";
import { ELEMENT, type Encoded, methodSignature } from "./signatures.js";
import type { Token } from "./tokens.js";

export interface ReferenceName extends AssemblyName {
  /** In hex. Null where there is no strong name. */
  readonly token: string | null;
}

export const MSCORLIB: ReferenceName = {
  name: "mscorlib",
  version: "4.0.0.0",
  culture: "neutral",
  token: "b77a5c561934e089",
};

/** The columns that Assembly and AssemblyRef have in common. */
export function nameColumns({ name, version, culture }: AssemblyName): NewRow<"Assembly"> & NewRow<"AssemblyRef"> {
  const [MajorVersion, MinorVersion, BuildNumber, RevisionNumber] = version.split(".").map(Number);
  return {
    MajorVersion,
    MinorVersion,
    BuildNumber,
    RevisionNumber,
    Name: name,
    Culture: culture === "neutral" ? "" : culture,
  };
}

export function referToAssembly(builder: AssemblyBuilder, name: ReferenceName, flags = 0): Token<"AssemblyRef"> {
  return builder.addOnce("AssemblyRef", {
    ...nameColumns(name),
    Flags: flags,
    PublicKeyOrToken: fromHex(name.token ?? ""),
  });
}

export function splitTypeName(fullName: string): { TypeNamespace: string; TypeName: string } {
  const dot = fullName.lastIndexOf(".");
  return { TypeNamespace: fullName.slice(0, Math.max(dot, 0)), TypeName: fullName.slice(dot + 1) };
}

/** mscorlib 4, to which every runtime has a way. */
export class CoreLibrary {
  readonly #builder: AssemblyBuilder;
  readonly #scope: Token<"AssemblyRef">;
  readonly #types = new Map<string, Token<"TypeRef">>();

  constructor(builder: AssemblyBuilder) {
    this.#builder = builder;
    this.#scope = referToAssembly(builder, MSCORLIB);
  }

  type(fullName: string): Token<"TypeRef"> {
    const token =
      this.#types.get(fullName) ??
      this.#builder.addOnce("TypeRef", { ResolutionScope: this.#scope, ...splitTypeName(fullName) });
    this.#types.set(fullName, token);
    return token;
  }

  member(type: string, name: string, signature: Encoded): Token<"MemberRef"> {
    return this.#builder.addOnce("MemberRef", { Class: this.type(type), Name: name, Signature: signature });
  }

  constructorOf(type: string, ...parameters: Encoded[]): Token<"MemberRef"> {
    return this.member(type, ".ctor", methodSignature("instance", [ELEMENT.void], parameters));
  }
}
