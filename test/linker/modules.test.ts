import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { dumpOf } from "../support/dump.js";
import { edited, fixture, hex, keyPair } from "../support/fixtures.js";
import {
  attributesOf,
  linked,
  modules,
  named,
  refused,
  rowAt,
  TEMPLATE,
  TWO_MODULES,
  textFile,
  textsOf,
  typeNameAt,
  versionInfoOf,
  versionOf,
} from "../support/linker.js";
import { asNative, mapOf } from "../support/pe-map.js";

const [FIRST] = modules("First");
const roslyn = (name) => dumpOf(fixture(`linker/roslyn-${name}.dll`));
const exportedTypes = (dump) =>
  dump.tables.ExportedType.map(({ Token, Flags, TypeDefId }) => [typeNameAt(dump, Token), Flags, TypeDefId]).sort();
const typesOf = (dump) => attributesOf(dump).map(([type]) => type.replace(/.*\./, ""));

test("modules are hashed, and their public types and resources are listed as Roslyn lists them", async () => {
  const file = await linked({ modules: modules("First", "Second") });
  expect(file.tables.File).toMatchObject(
    modules("First", "Second").map(({ path, bytes }) => ({
      Name: path,
      Flags: 0,
      HashValue: createHash("sha1").update(bytes).digest("hex"),
    })),
  );
  expect(exportedTypes(file)).toEqual(exportedTypes(roslyn("types")));
  expect(exportedTypes(file).map(([name]) => name)).toContain("[First.netmodule]Shapes.Outer/Inner/Innermost");
  expect(file.tables.ManifestResource).toEqual(roslyn("types").tables.ManifestResource);
});

test("the modules' references are copied, each once", async () => {
  const { tables } = await linked({ modules: [named("program/Part.netmodule"), FIRST] });
  expect(tables.AssemblyRef.map(({ Name }) => Name)).toEqual(["mscorlib", "Library"]);
});

test("an assembly is left out, and a repeated module is linked once", async () => {
  const file = await linked({ modules: [FIRST, named("signed.dll"), { ...FIRST, path: "copy/First.netmodule" }] });
  expect(file.ids).toEqual(["AL1020", "AL1062"]);
  expect(file.bytes).toEqual((await linked({ modules: [FIRST] })).bytes);
});

test.each([
  ["x86", "x86"],
  ["x64", "x64"],
  ["First", "arm64"],
])("the module %s links for %s", async (name, platform) => {
  expect((await linked({ modules: modules(name), platform })).tables.File).toHaveLength(1);
});

describe("an entry point", () => {
  test("is a global method that passes its arguments on, and keeps the thread's apartment", async () => {
    const file = await linked({ ...TWO_MODULES, main: "App.Program.Main" });
    const [{ Token, Name, Class, Signature }] = file.tables.MemberRef;
    expect([typeNameAt(file, Class), Name, Signature]).toEqual(["[Second.netmodule]App.Program", "Main", "0001081d0e"]);
    expect(file.tables.MethodDef).toMatchObject([{ Owner: 0x02000001, Name: "__EntryPoint", Flags: 0x10, Signature }]);
    expect(file.headers.entryPoint).toBe(0x06000001);
    expect(file.bodies).toMatchObject([{ code: `02fe1428${hex(Uint32Array.of(Token).buffer)}2a` }]);
    expect(attributesOf(file, 0x06000001)).toEqual([["[mscorlib]System.STAThreadAttribute", "01000000"]]);
  });

  test.each([
    ["App.Starts.Plain", "App.Starts", "000001"],
    ["App.Starts.Unsigned", "App.Starts", "000009"],
    ["App.Starts.Overloaded", "App.Starts", "000001"],
    ...[".", "+", "/"].map((mark) => [`App.Starts${mark}Nested.Run`, "App.Starts/Nested", "000001"]),
  ])("can be %s", async (main, type, Signature) => {
    const file = await linked({ ...TWO_MODULES, main });
    expect(file.bodies).toMatchObject([{ code: "fe14280100000a2a" }]);
    expect(rowAt(file, 0x0a000001)).toMatchObject({ Signature });
    expect(typeNameAt(file, rowAt(file, 0x0a000001).Class)).toBe(`[Second.netmodule]${type}`);
  });

  test.each([
    ["Private", "hidden"],
    ["Protected", "hidden"],
    ["Closed.Run", "hidden"],
    ["Instance", "not static"],
    ["Text", "another signature"],
    ["Generic", "another signature"],
    ["Open`1.Run", "generic"],
    ["Twice", "two methods"],
  ])("cannot be %s", async (name, cause) => {
    expect(await refused({ ...TWO_MODULES, main: `App.Starts.${name}` })).toMatchObject({
      id: "AL1041",
      message: expect.stringContaining(cause),
    });
  });
});

describe.each([
  ["Roslyn", ""],
  ["mcs", "Mcs"],
])("the attributes of a module from %s", (_, prefix) => {
  const settings = modules(`${prefix}Settings`);

  test("act as options", async () => {
    const file = await linked({ modules: settings });
    expect([versionOf(file), file.warnings]).toEqual(["2.3.4.5", []]);
    expect(file.tables.Assembly).toMatchObject([{ Culture: "fr", Flags: 0x100, HashAlgId: 0x800c }]);
    expect(file.tables.File[0].HashValue).toBe(createHash("sha256").update(settings[0].bytes).digest("hex"));
    expect(textsOf(file).sort()).toEqual(
      textsOf(dumpOf(TEMPLATE.bytes))
        .filter(([stem]) => !/^(Algo|Flags)/.test(stem))
        .sort(),
    );
    expect(versionInfoOf(file).strings).toMatchObject({ FileVersion: "3.4.5.6", LegalTrademarks: "its trademark" });
  });

  test("lose to options, with a warning for each that differs", async () => {
    const file = await linked({ modules: settings, version: "9", title: "mine", culture: "fr", flags: 0 });
    expect([versionOf(file), file.tables.Assembly[0].Flags]).toEqual(["9.0.0.0", 0]);
    expect(textsOf(file).filter(([stem]) => stem === "Title")).toEqual([["Title", "mine"]]);
    expect(file.warnings.map(({ id, message }) => `${id} ${/Assembly(\w+)Attribute/.exec(message)[1]}`).sort()).toEqual(
      ["AL1021 Flags", "AL1021 Title", "AL1021 Version"],
    );
  });

  test("win over a template", async () => {
    expect(versionOf(await linked({ modules: settings, template: named("unsigned.dll") }))).toBe("2.3.4.5");
  });

  test("are otherwise copied", async () => {
    const own = (dump) =>
      attributesOf(dump)
        .filter(([type]) => !/CompilerServices/.test(type))
        .sort();
    const file = await linked({ modules: modules(`${prefix}Attributes`) });
    expect(own(file)).toEqual(own(roslyn("attributes")));
    const debuggable = file.tables.MemberRef.find(({ Class }) => typeNameAt(file, Class).includes("Debuggable"));
    const [, , , valueType, index] = Buffer.from(debuggable.Signature, "hex");
    expect([valueType, typeNameAt(file, 0x01000000 + (index >> 2))]).toEqual([
      0x11,
      "[mscorlib]System.Diagnostics.DebuggableAttribute/DebuggingModes",
    ]);
  });

  test("may agree with another module's, or be repeatable, but not differ", async () => {
    const types = typesOf(await linked({ modules: modules(`${prefix}Attributes`, "Agrees") }));
    expect(types.filter((type) => /CLS|Metadata|Key|Culture/.test(type)).sort()).toEqual([
      ...Array(3).fill("AssemblyMetadataAttribute"),
      "CLSCompliantAttribute",
    ]);
    for (const names of [
      [`${prefix}Attributes`, "Disagrees"],
      ["Disagrees", `${prefix}Attributes`],
    ])
      expect(await refused({ modules: modules(...names) })).toMatchObject({
        id: "AL1033",
        message: expect.stringMatching(`^${names[1]}.*CLSCompliant.*${names[0]}`),
      });
  });
});

test("permissions and forwarded types come out as Roslyn's own, however many modules forward them", async () => {
  const file = await linked({ modules: modules("Attributes", "Agrees") });
  expect(file.tables.DeclSecurity).toEqual(roslyn("attributes").tables.DeclSecurity);
  expect(exportedTypes(file)).toEqual(exportedTypes(roslyn("attributes")));
});

test("an attribute that a module defines is reached through that module", async () => {
  const own = await linked({ modules: modules("Own") });
  expect(attributesOf(own).map(([type]) => type)).toEqual(["[Own.netmodule]Marks/MarkAttribute"]);
  const generic = await linked({ modules: modules("Generic") });
  const [{ Signature }] = generic.tables.TypeSpec;
  const types = [2, 5].map((at) => typeNameAt(generic, 0x01000000 + (Buffer.from(Signature, "hex")[at] >> 2)));
  expect(types).toEqual(["[Generic.netmodule]Tag`1", "[mscorlib]System.DayOfWeek"]);
});

test("a module's empty culture says nothing, and so differs from no other", async () => {
  expect((await linked({ modules: modules("Agrees", "Settings") })).tables.Assembly[0].Culture).toBe("fr");
});

const asProgram = edited(FIRST.bytes, (copy) => copy.writeUInt16LE(0x102, mapOf(copy).nt + 22));
const otherFirst = { path: "b/First.netmodule", bytes: Buffer.concat([FIRST.bytes, Buffer.alloc(1)]) };

test.each([
  ["AL1016", { modules: [named("signed.dll")] }, /nothing to link/],
  ["AL1035", { modules: [FIRST], main: "A.B" }, /library/],
  ["AL1036", TWO_MODULES, /\/main/],
  ["AL1037", { ...TWO_MODULES, main: "Program.Main" }, /Program\.Main/],
  ["AL1037", { ...TWO_MODULES, main: "app.program.main" }, /app\.program\.main/],
  ["AL1042", { modules: [{ ...FIRST, bytes: asProgram }] }, /^First\.netmodule: /],
  ["AL1043", { modules: [FIRST], out: "out/first.netmodule" }, /^First\.netmodule: /],
  ["AL1046", { modules: modules("Second"), embed: [textFile("note")] }, /^note: .*Second\.netmodule/],
  ["AL1047", { modules: [textFile("A.cs")] }, /^A\.cs: /],
  ["AL1047", { modules: [{ ...FIRST, bytes: FIRST.bytes.subarray(0, 900) }] }, /^First\.netmodule: /],
  ["AL1047", { modules: [{ ...FIRST, bytes: asNative(FIRST.bytes) }] }, /native.*\/link/],
  ["AL1055", { modules: [named("program/Part.netmodule")], key: await keyPair() }, /^Part\.netmodule: .*Library/],
  ["AL1063", { modules: modules("First", "Disagrees") }, /IGlobal .*First\.netmodule.*Disagrees\.netmodule/],
  ["AL1068", { modules: [FIRST, otherFirst] }, /^b\/First\.netmodule: /],
  ["AL1068", { modules: [FIRST], link: [FIRST] }, /^First\.netmodule: /],
  ["AL1070", { modules: modules("x86") }, /^x86\.netmodule: .*x86.*anycpu/],
  ["AL1070", { modules: modules("x64"), platform: "anycpu32bitpreferred" }, /^x64\.netmodule: /],
  ["AL1072", { modules: modules("x64"), platform: "x86" }, /^x64\.netmodule: .*x64.*x86/],
  ["AL1074", { modules: [{ ...FIRST, path: "Renamed.netmodule" }] }, /^Renamed\.netmodule: .*First\.netmodule/],
])("%s (%#)", async (id, options, message) => {
  expect(await refused(options)).toMatchObject({ id, message: expect.stringMatching(message) });
});
