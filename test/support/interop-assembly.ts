// An interop assembly in the words of test/interop/oracle/Interop.cs, for the tests that have no .NET. An interop test
// holds the two to the same text.
import { sourceOf } from "../../src/base/byte-source.js";
import { importTypeLibrary } from "../../src/index.js";
import { attributeTypeName, typeName } from "../../src/metadata/attributes.js";
import { BlobReader } from "../../src/metadata/blob-reader.js";
import { declaringType } from "../../src/metadata/members.js";
import { readModule } from "../../src/metadata/module.js";
import { decodeIndex, encodeIndex } from "../../src/metadata/schema.js";
import { fixture, hex } from "./fixtures.js";

/** By ECMA-335's element type. */
const PRIMITIVES = {
  ...", Void, Boolean, Char, SByte, Byte, Int16, UInt16, Int32, UInt32, Int64, UInt64, Single, Double, String".split(
    ", ",
  ),
  24: "IntPtr",
  25: "UIntPtr",
  28: "Object",
};

export const library = (name) => ({ path: `${name}.tlb`, bytes: fixture(`type-libraries/${name}.tlb`) });

/** `input` is a fixture's name, or bytes. */
export async function imported(input, options) {
  const result = await importTypeLibrary(
    typeof input === "string" ? library(input) : { path: "Shop.tlb", bytes: input },
    options,
  );
  return { ...result, types: describeInterop(result.assembly.bytes) };
}

export function describeInterop(bytes) {
  const { metadata } = readModule(sourceOf(bytes));
  const { tables } = metadata;
  const string = (index) => metadata.string(index);
  const blob = (index) => Buffer.from(metadata.blob(index).bytes());
  const text = (data) =>
    data.toString("latin1").replace(/([ -~]{5,})|./gs, (match, run) => (run ? `'${run}'` : hex([match.charCodeAt(0)])));
  const where = (table, column, value) =>
    tables[table].rowsWhere(column, value).map((row) => ({ ...tables[table].row(row), row }));
  const run = (table, row, column, members) => {
    const end = row < tables[table].rowCount ? tables[table].cell(row + 1, column) : tables[members].rowCount + 1;
    const first = tables[table].cell(row, column);
    return Array.from({ length: end - first }, (_, index) => ({
      ...tables[members].row(first + index),
      row: first + index,
    }));
  };
  const named = (index) => (index ? typeName(metadata, decodeIndex("TypeDefOrRef", index)) : "");
  const type = (reader) => {
    const element = reader.u8();
    if (element === 0x10 || element === 0x1d) return type(reader) + (element === 0x10 ? "&" : "[]");
    return PRIMITIVES[element] ?? (element === 0x11 ? "value " : "") + named(reader.compressed());
  };
  const signature = (index) => {
    const reader = new BlobReader(metadata.blob(index), 1);
    return Array.from({ length: reader.compressed() + 1 }, () => type(reader));
  };
  const attributes = (table, row) =>
    where("CustomAttribute", "Parent", encodeIndex("HasCustomAttribute", table, row))
      .map((found) =>
        ` [${attributeTypeName(metadata, found.row).match(/(\w+)Attribute$/)[1]} ${text(blob(found.Value).subarray(2, -2))}]`.replace(
          " ]",
          "]",
        ),
      )
      .sort()
      .join("");
  const details = (table, row) =>
    [
      ...where("FieldMarshal", "Parent", encodeIndex("HasFieldMarshal", table, row)).map(
        (found) => ` as ${text(blob(found.NativeType))}`,
      ),
      ...where("Constant", "Parent", encodeIndex("HasConstant", table, row)).map(
        (found) => ` = ${PRIMITIVES[found.Type] ?? "NullReference"} ${hex(blob(found.Value)).toUpperCase()}`,
      ),
      attributes(table, row),
    ].join("");
  const accessors = (table, row, ...roles) => {
    const links = where("MethodSemantics", "Association", encodeIndex("HasSemantics", table, row));
    const names = (role) =>
      links
        .filter(({ Semantics }) => Semantics === role)
        .map(({ Method }) => string(tables.MethodDef.cell(Method, "Name")));
    return ` {${[...roles.map((role) => names(role)[0] ?? "-"), ...names(4)].join(", ")}}`;
  };
  const methodName = (index) => {
    const { table, row } = decodeIndex("MethodDefOrRef", index);
    const owner =
      table === "MethodDef"
        ? { table: "TypeDef", row: declaringType(metadata, table, row) }
        : decodeIndex("MemberRefParent", tables.MemberRef.cell(row, "Class"));
    return `${typeName(metadata, owner)}::${string(tables[table].cell(row, "Name"))}`;
  };

  const field = ({ row, Name, Flags, Signature }) =>
    `field ${string(Name)} ${Flags.toString(16)} ${type(new BlobReader(metadata.blob(Signature), 1))}${where("FieldLayout", "Field", row).map(({ Offset }) => ` at ${Offset}`)}${details("Field", row)}`;
  const method = ({ row, Name, Flags, ImplFlags, Signature }) => {
    const slots = signature(Signature);
    for (const parameter of run("MethodDef", row, "ParamList", "Param")) {
      const flags = parameter.Flags & 0xff;
      slots[parameter.Sequence] +=
        `${parameter.Name ? ` ${string(parameter.Name)}` : ""}${flags ? ` /${flags.toString(16)}` : ""}${details("Param", parameter.row)}`;
    }
    const overrides = where("MethodImpl", "MethodBody", encodeIndex("MethodDefOrRef", "MethodDef", row)).map(
      ({ MethodDeclaration }) => ` overrides ${methodName(MethodDeclaration)}`,
    );
    return `method ${string(Name)} ${Flags.toString(16)} ${ImplFlags.toString(16)} (${slots.slice(1).join(", ")}) : ${slots[0]}${overrides}${attributes("MethodDef", row)}`;
  };
  const property = ({ row, Name, Flags, Type }) => {
    const [result, ...indexes] = signature(Type);
    return `property ${string(Name)} ${Flags} (${indexes.join(", ")}) : ${result}${accessors("Property", row, 2, 1)}${attributes("Property", row)}`;
  };
  const event = ({ row, Name, EventFlags, EventType }) =>
    `event ${string(Name)} ${EventFlags} ${named(EventType)}${accessors("Event", row, 8, 16)}`;

  const types = tables.TypeDef.map(({ Flags, Extends }, row) => {
    const interfaces = where("InterfaceImpl", "Class", row).map(({ Interface }) => named(Interface));
    const layout = where("ClassLayout", "Parent", row).map(
      ({ PackingSize, ClassSize }) => ` pack ${PackingSize} size ${ClassSize}`,
    );
    const mapped = (kind) =>
      where(`${kind}Map`, "Parent", row).flatMap((map) => run(`${kind}Map`, map.row, `${kind}List`, kind));
    const lines = [
      `type ${Flags.toString(16)} : ${named(Extends)} (${interfaces.sort().join(", ")})${layout}${attributes("TypeDef", row)}`,
      ...run("TypeDef", row, "FieldList", "Field").map(field),
      ...run("TypeDef", row, "MethodList", "MethodDef").map(method),
      ...mapped("Property").map(property),
      ...mapped("Event").map(event),
    ];
    return [typeName(metadata, { table: "TypeDef", row }), lines];
  });
  return { "<Assembly>": [attributes("Assembly", 1)], ...Object.fromEntries(types.slice(1)) };
}
