import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { linkAssembly } from "../../src/index.js";
import { fullVersion } from "../../src/linker/identity.js";
import { PLATFORMS } from "../support/built.js";
import { fixture, hex, keyPair } from "../support/fixtures.js";
import {
  linked,
  named,
  refused,
  TEMPLATE,
  TWO_MODULES,
  textFile,
  textsOf,
  versionInfoOf,
  versionOf,
} from "../support/linker.js";
import { asNative } from "../support/pe-map.js";

const digest = (hash, text) => createHash(hash).update(text).digest("hex");
const key = await keyPair();

test("the plainest output", async () => {
  const { headers, tables, warnings } = await linked({ out: "obj\\de/My.App.resources.dll" });
  expect(warnings).toEqual([]);
  expect(headers).toMatchObject({
    sections: [".text", ".rsrc", ".reloc"],
    runtime: "v4.0.30319",
    isDll: true,
    entryPoint: 0,
    slotSize: 0,
  });
  expect(Object.keys(tables)).toEqual(["Module", "TypeDef", "Assembly", "AssemblyRef", "ManifestResource"]);
  const zeros = { MinorVersion: 0, BuildNumber: 0, RevisionNumber: 0, Flags: 0, Culture: "" };
  expect(tables).toMatchObject({
    Module: [{ Name: "My.App.resources.dll" }],
    TypeDef: [{ TypeName: "<Module>" }],
    Assembly: [{ ...zeros, Name: "My.App.resources", MajorVersion: 0, HashAlgId: 0x8004, PublicKey: "" }],
    AssemblyRef: [{ ...zeros, Name: "mscorlib", MajorVersion: 4, PublicKeyOrToken: "b77a5c561934e089", HashValue: "" }],
  });
});

describe("resources", () => {
  test("embedded ones are named after their files, and aligned to 8", async () => {
    const embed = [textFile("a/one.txt", "1"), textFile("two", "", { name: "Two", private: true }), textFile("a\\two")];
    const { tables, resources } = await linked({ embed });
    expect(tables.ManifestResource).toMatchObject([
      { Name: "one.txt", Offset: 0, Flags: 1, Implementation: 0 },
      { Name: "Two", Offset: 8, Flags: 2, Implementation: 0 },
      { Name: "two", Offset: 16, Flags: 1, Implementation: 0 },
    ]);
    expect(resources.map(({ content }) => content)).toEqual(["31", "", hex("text")]);
  });

  test("linked ones stay in files, which are hashed", async () => {
    const link = [textFile("a/one.txt", "1"), textFile("two.txt", "2", { name: "Two", private: true })];
    const { tables, resources } = await linked({ link });
    expect(resources).toEqual([]);
    expect(tables.File).toMatchObject([
      { Name: "one.txt", Flags: 1, HashValue: digest("sha1", "1") },
      { Name: "two.txt", Flags: 1, HashValue: digest("sha1", "2") },
    ]);
    expect(tables.ManifestResource).toMatchObject([
      { Name: "one.txt", Offset: 0, Flags: 1, Implementation: 0x26000001 },
      { Name: "Two", Offset: 0, Flags: 2, Implementation: 0x26000002 },
    ]);
  });

  test.each([
    [0x8003, "md5"],
    [0x8004, "sha1"],
    [0x800c, "sha256"],
    [0x800d, "sha384"],
    [0x800e, "sha512"],
  ])("algorithm %i is %s", async (algorithmId, hash) => {
    expect((await linked({ link: [textFile("a.txt")], algorithmId })).tables).toMatchObject({
      Assembly: [{ HashAlgId: algorithmId }],
      File: [{ HashValue: digest(hash, "text") }],
    });
  });

  test("evidence is private, under its reserved name", async () => {
    const { tables, resources } = await linked({ evidence: textFile("proof.bin", "proof") });
    expect(tables.ManifestResource[1]).toMatchObject({ Name: "Security.Evidence", Flags: 2 });
    expect(resources[1].content).toBe(hex("proof"));
  });
});

describe("identity", () => {
  test.each([
    ["7", "7.0.0.0"],
    ["7.8", "7.8.0.0"],
    ["7.8.09", "7.8.9.0"],
    ["65534.65534.65534.65534", "65534.65534.65534.65534"],
  ])("version %s is %s", async (version, full) => {
    expect(versionOf(await linked({ version }))).toBe(full);
  });

  test("a star is the day since 2000, and half the seconds of the day", async () => {
    expect(fullVersion("1.2.*", new Date(2000, 0, 1, 0, 0, 1))).toBe("1.2.0.0");
    expect(fullVersion("1.2.*", new Date(2001, 6, 1, 23, 59, 59))).toBe(`1.2.${366 + 181}.43199`);
    expect(fullVersion("1.2.3.*", new Date(2020, 5, 5, 1, 0, 0))).toBe("1.2.3.1800");
    const file = await linked({ version: "1.2.*" });
    expect(versionOf(file)).toMatch(/^1\.2\.\d{4,5}\.\d+$/);
    expect(versionInfoOf(file).strings.FileVersion).toBe(versionOf(file));
  });

  test.each(["", "65535", "1.2.3.4.5", "1.*", "*", "1.2.*.4", "1.2.3.4.*", "1..2", "-1", "1.0-beta"])(
    "%j is no version",
    async (version) => expect((await refused({ version })).id).toBe("AL1026"),
  );

  test.each(["de", "pt-BR", "zh-Hans", "qps-ploc", "qps-PLOCM", "ca-ES-valencia", "de-DE_phoneb", "x-mine", "es-419"])(
    "culture %s is stored as typed",
    async (culture) => expect((await linked({ culture })).tables.Assembly[0].Culture).toBe(culture),
  );

  test.each(["", "neutral", "Neutral"])("culture %j is none", async (culture) => {
    expect((await linked({ culture })).tables.Assembly[0].Culture).toBe("");
  });

  test.each([0x10, 0x20, 0x30, 0x100])("flags %i are stored, and a key adds 1", async (flags) => {
    expect((await linked({ flags: flags | 1 })).tables.Assembly[0].Flags).toBe(flags);
    expect((await linked({ flags, key })).tables.Assembly[0].Flags).toBe(flags | 1);
  });

  test("version, culture and key make no attribute", async () => {
    expect((await linked({ version: "1.0", culture: "de", key })).tables.CustomAttribute).toBeUndefined();
  });
});

describe("the image", () => {
  const program = { ...TWO_MODULES, main: "App.Program.Main" };

  test.each(Object.entries(PLATFORMS))("for %s, with no warning", async (platform, [machine, cliFlags, magic]) => {
    expect(await linked({ platform })).toMatchObject({
      headers: { machine, cliFlags, magic, hasImports: magic === 0x10b },
      warnings: [],
    });
  });

  test.each([
    [{}, { subsystem: 3, isDll: true, imageBase: 0x10000000 }, "_CorDllMain"],
    [program, { subsystem: 3, isDll: false, imageBase: 0x400000 }, "_CorExeMain"],
    [{ ...program, target: "winexe" }, { subsystem: 2, isDll: false, imageBase: 0x400000 }, "_CorExeMain"],
  ])("of each target (%#)", async (options, headers, imported) => {
    const file = await linked(options);
    expect([file.headers, file.bytes.includes(`${imported}\0mscoree.dll\0`)]).toMatchObject([headers, true]);
  });

  test.each([
    [{ baseAddress: 0x11000000 }, 0x11000000],
    [{ baseAddress: 0x11110001 }, 0x11110000],
    [{ baseAddress: 0x11118000 }, 0x11120000],
    [{ baseAddress: 0x180000000, platform: "x64" }, 0x180000000],
  ])("%j has its base address", async (options, imageBase) => {
    expect((await linked(options)).headers.imageBase).toBe(imageBase);
  });
});

const TEXTS = {
  configuration: "9",
  fileVersion: "8.1",
  trademark: "7",
  copyright: "© 6 🔑",
  productVersion: "5.4.3-rc.1+abc",
  product: "4",
  company: "3",
  description: "2\nlines",
  title: "1",
};

describe("texts", () => {
  test("become attributes and version strings, in al.exe's order", async () => {
    const file = await linked({ ...TEXTS, version: "1.2.3.4", culture: "de" });
    expect(textsOf(file)).toEqual([
      ["Title", "1"],
      ["Description", "2\nlines"],
      ["Company", "3"],
      ["Product", "4"],
      ["InformationalVersion", "5.4.3-rc.1+abc"],
      ["Copyright", "© 6 🔑"],
      ["Trademark", "7"],
      ["FileVersion", "8.1"],
      ["Configuration", "9"],
    ]);
    const { strings, ...rest } = versionInfoOf(file);
    expect(Object.entries(strings)).toEqual([
      ["Comments", "2\nlines"],
      ["CompanyName", "3"],
      ["FileDescription", "1"],
      ["FileVersion", "8.1"],
      ["InternalName", "A.dll"],
      ["LegalCopyright", "© 6 🔑"],
      ["LegalTrademarks", "7"],
      ["OriginalFilename", "A.dll"],
      ["ProductName", "4"],
      ["ProductVersion", "5.4.3-rc.1+abc"],
      ["Assembly Version", "1.2.3.4"],
    ]);
    expect(rest).toEqual({
      blocks: ["VarFileInfo", "StringFileInfo", "000004b0"],
      translation: "0000b004",
      fixed: { file: "8.1.0.0", product: "5.4.3.0", rest: [0x3f, 0, 4, 2] },
    });
    expect(file).toMatchObject({ win32: [{ type: 16, name: 1, language: 0 }], warnings: [] });
  });

  test("that are absent have defaults, and empty ones are a space", async () => {
    const file = await linked({ ...TWO_MODULES, main: "App.Program.Main", version: "1.2", company: "" });
    expect(textsOf(file)).toEqual([["Company", ""]]);
    const { strings, fixed } = versionInfoOf(file);
    expect(strings).toEqual({
      CompanyName: " ",
      FileDescription: " ",
      FileVersion: "1.2.0.0",
      InternalName: "App.exe",
      LegalCopyright: " ",
      OriginalFilename: "App.exe",
      ProductVersion: "1.2.0.0",
      "Assembly Version": "1.2.0.0",
    });
    expect(fixed.rest).toEqual([0x3f, 0, 4, 1]);
    expect(versionInfoOf(await linked({ fileVersion: "3.4" })).strings.ProductVersion).toBe("3.4");
  });

  test.each([
    ["nightly", "0.0.0.0"],
    ["1.2.3.4.5", "1.2.3.4"],
    ["65535.1 (built today)", "65535.1.0.0"],
    ["1.2.20240101.4", "1.2.0.0"],
  ])("the product version %j has the numbers %s, and no warning", async (productVersion, numbers) => {
    const file = await linked({ productVersion });
    expect([versionInfoOf(file).fixed.product, file.warnings]).toEqual([numbers, []]);
  });
});

describe("a template", () => {
  test("gives its version, flags and texts, but no culture, configuration, hash or other attribute", async () => {
    const file = await linked({ template: TEMPLATE, key });
    expect(file.tables.Assembly).toMatchObject([{ Culture: "", Flags: 0x101, HashAlgId: 0x8004, Name: "A" }]);
    expect([versionOf(file), file.warnings]).toEqual(["2.3.4.5", []]);
    expect(textsOf(file)).toEqual([
      ["Title", "its title"],
      ["Description", "its description"],
      ["Company", "its company"],
      ["Product", "its product"],
      ["InformationalVersion", "6.7.8-beta+abc"],
      ["Copyright", "its copyright"],
      ["Trademark", "its trademark"],
      ["FileVersion", "3.4.5.6"],
    ]);
  });

  test("loses to options, silently", async () => {
    const file = await linked({ template: TEMPLATE, key, version: "9", title: "", flags: 0 });
    expect([versionOf(file), textsOf(file)[0], file.tables.Assembly[0].Flags]).toEqual(["9.0.0.0", ["Title", ""], 1]);
    expect(file.warnings).toEqual([]);
  });

  test("that is a reference assembly gives a satellite that is none", async () => {
    expect((await linked({ template: named("binding/ref/Sample.dll"), key })).tables.Assembly[0].Flags).toBe(1);
  });

  test("with another token is warned of", async () => {
    const ids = async (template, more) => (await linked({ template: named(template), ...more })).ids;
    expect(await ids("signed.dll")).toEqual(["AL2002"]);
    expect(await ids("unsigned.dll", { key })).toEqual(["AL2002"]);
    expect(await ids("signed-2048.dll", { key })).toEqual(["AL2002"]);
    expect([await ids("unsigned.dll"), await ids("delay-signed.dll", { key })]).toEqual([[], []]);
  });
});

test("a satellite has the same bytes in every build, wherever its parts lie", async () => {
  const build = async (folder) => {
    const template = { ...TEMPLATE, path: `${folder}/Template.dll` };
    return (await linked({ out: `${folder}/A.dll`, embed: [textFile(`${folder}/a`)], template, key })).bytes;
  };
  expect(await build("one")).toEqual(await build("two"));
});

test.each([
  ["AL1017", { out: undefined }, /\/out/],
  ["AL1016", { embed: [] }, /nothing to link/],
  ["AL1012", { out: "obj/" }, /^obj\/: /],
  ["AL1012", { out: ".dll" }, /^\.dll: /],
  ["AL1012", { target: "module" }, /library, exe, winexe/],
  ["AL1012", { platform: "toString" }, /anycpu, .*arm64/],
  ["AL1012", { culture: "../de" }, /not a culture/],
  ["AL1012", { flags: 0x10000 }, /0x10000/],
  ["AL1012", { algorithmId: 0x8002 }, /0x8002/],
  ["AL1012", { baseAddress: 0x100000000 }, /0x100000000/],
  ["AL1012", { baseAddress: 0 }, /base address/],
  ["AL1012", { description: "x".repeat(40_000) }, /64 KiB/],
  ["AL1012", { link: [textFile("a:b")] }, /^a:b: /],
  ["AL1012", { embed: [textFile("a.txt", "", { name: "a\0b" })] }, /^a\.txt: /],
  ["AL1012", { embed: [textFile("folder/")] }, /^folder\/: /],
  ["AL1043", { link: [textFile("other/a.DLL")] }, /^other\/a\.DLL: /],
  ["AL1046", { embed: [textFile("one/a")], link: [textFile("two/a")] }, /^two\/a: .*one\/a/],
  ["AL1046", { embed: [textFile("a", "", { name: "Security.Evidence" })] }, /reserved/],
  ["AL1046", { link: [textFile("Security.Evidence")] }, /reserved/],
  ["AL1052", { template: named("module.netmodule") }, /^module\.netmodule: It is a module/],
  ["AL1052", { template: { path: "n.dll", bytes: asNative(fixture("signed.dll")) } }, /^n\.dll: It is a native/],
  ["AL1052", { template: textFile("t.dll") }, /^t\.dll: /],
  ["AL1057", { ...TWO_MODULES, main: "App.Program.Main", culture: "de" }, /culture/],
  ["AL1068", { link: [textFile("one/a"), textFile("two/A")] }, /^two\/A: .*one\/a/],
])("%s (%#)", async (id, options, message) => {
  expect(await refused(options)).toEqual({ id, message: expect.stringMatching(message), fix: expect.any(String) });
});

test.each([[{ modules: "A.netmodule" }], [{ modules: ["A.netmodule"] }], [{ template: { path: "a", bytes: "a" } }]])(
  "a caller without types is told what is wrong with %j",
  (options) => expect(linkAssembly({ out: "A.dll", ...options })).rejects.toMatchObject({ code: "invalid-argument" }),
);
