// A program starts in its manifest's file, so that gets a method which only calls the real one.
import { toHex } from "../base/encodings.js";
import { attributeTypeName, typeName } from "../metadata/attributes.js";
import type { AssemblyBuilder } from "../metadata/builder.js";
import { METHOD, TYPE } from "../metadata/flags.js";
import { declaringType } from "../metadata/members.js";
import { MethodBody } from "../metadata/method-body.js";
import { encodeIndex } from "../metadata/schema.js";
import type { Token } from "../metadata/tokens.js";
import { copyAttribute } from "./attributes.js";
import { refusal } from "./messages.js";
import type { ModuleReferences } from "./module-references.js";
import { reading } from "./modules.js";

interface Candidate {
  readonly references: ModuleReferences;
  readonly row: number;
  readonly signature: Uint8Array;
  /** Why it cannot be called, as a clause. */
  readonly flaw: string | undefined;
}

/** In hex: static and not generic; void, int or uint; and nothing or string[]. */
const MAIN_SIGNATURE = /^00(00(01|08|09)|01(01|08|09)1d0e)$/;
const CALLABLE_METHODS: readonly number[] = [METHOD.assembly, METHOD.familyOrAssembly, METHOD.public];
const REACHABLE_TYPES: readonly number[] = [
  0,
  TYPE.public,
  TYPE.nestedPublic,
  TYPE.nestedAssembly,
  TYPE.nestedFamilyOrAssembly,
];
/** The runtime looks for these on the entry point itself. */
const START_ATTRIBUTE = /^System\.(STAThread|MTAThread|LoaderOptimization)Attribute$/;

export function addEntryPoint(builder: AssemblyBuilder, modules: readonly ModuleReferences[], main: string): Token {
  const candidates = modules.flatMap((references) => reading(references.module, () => methodsNamed(references, main)));
  const [found, another] = candidates.filter(({ flaw }) => !flaw);
  if (!candidates[0])
    throw refusal("main-not-found", `No module has the method ${main}.`, "Write it as Namespace.Type.Method.");
  if (!found || another) {
    const reason = `${main} cannot start a program: ${another ? "two methods have that name" : candidates[0].flaw}.`;
    const fix = "Name one public or internal static method that returns void or int, and takes nothing or string[].";
    throw refusal("main-unusable", reason, fix, candidates[0].references.module.path);
  }
  return reading(found.references.module, () => addCaller(builder, found));
}

function methodsNamed(references: ModuleReferences, main: string): Candidate[] {
  const { metadata } = references.module;
  const { MethodDef, TypeDef, GenericParam } = metadata.tables;
  return MethodDef.flatMap(({ Flags, Name, Signature }, row) => {
    const name = metadata.string(Name);
    if (!main.endsWith(`.${name}`)) return [];
    const chain = references.nesting(declaringType(metadata, "MethodDef", row));
    const owner = chain.map((type) => typeName(metadata, { table: "TypeDef", row: type })).join(".");
    if (`${owner}.${name}` !== main.replace(/[+/]/g, ".")) return [];

    const signature = metadata.blob(Signature).bytes();
    const isGeneric = (type: number): boolean =>
      GenericParam.rowsWhere("Owner", encodeIndex("TypeOrMethodDef", "TypeDef", type)).length > 0;
    const flaws = {
      "it is not static": !(Flags & METHOD.static),
      "it has another signature": !MAIN_SIGNATURE.test(toHex(signature)),
      "its type is generic": chain.some(isGeneric),
      "it is hidden from the rest of the assembly":
        !CALLABLE_METHODS.includes(Flags & METHOD.access) ||
        !chain.every((type) => REACHABLE_TYPES.includes(TypeDef.cell(type, "Flags") & TYPE.visibility)),
    };
    return [{ references, row, signature, flaw: Object.entries(flaws).find(([, holds]) => holds)?.[0] }];
  });
}

function addCaller(builder: AssemblyBuilder, { references, row, signature }: Candidate): Token {
  const { metadata } = references.module;
  const body = new MethodBody();
  const [, parameterCount] = signature;
  if (parameterCount) body.variable("ldarg", 0);
  body
    .op("tail.")
    .with("call", references.method({ table: "MethodDef", row }))
    .op("ret");
  const caller = builder.addMember(builder.moduleType, "MethodDef", {
    RVA: builder.place(body.encode(1)),
    Flags: METHOD.static,
    Name: "__EntryPoint",
    Signature: signature,
  });
  const parent = encodeIndex("HasCustomAttribute", "MethodDef", row);
  for (const attribute of metadata.tables.CustomAttribute.rowsWhere("Parent", parent))
    if (START_ATTRIBUTE.test(attributeTypeName(metadata, attribute) ?? ""))
      copyAttribute(builder, references, attribute, caller);
  return caller;
}
