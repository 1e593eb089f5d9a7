import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { parseAlLine } from "../../../src/cli/tools/al-options.js";
import { AlRequest } from "../../../src/cli/tools/al-request.js";
import { verifyAssembly } from "../../../src/index.js";
import { dumpOf } from "../../support/dump.js";
import { FACTS, fixture, keyBytes, keyPair, TOKEN } from "../../support/fixtures.js";
import { linked, modules, TEMPLATE, textFile } from "../../support/linker.js";
import { LONG } from "../../support/long.js";
import { PASSWORD } from "../../support/password.js";
import { signingSandbox, success } from "../../support/sandbox.js";

const MODULES = modules("First", "Second", "KeyFile", "KeyName").map(({ path, bytes }) => [path, bytes]);
const project = (files) => signingSandbox("signed.dll", { ...Object.fromEntries(MODULES), "a.txt": "text", ...files });
const BASIC = ["al", "/out:A.dll", "/embed:a.txt"];
const verdict = (box, name = "A.dll") => verifyAssembly(box.read(name));
const error = (id, text = "") => ({
  status: 1,
  stdout: expect.stringMatching(new RegExp(`^ALINK : error ${id}: .*${text}.*\n$`)),
  stderr: "",
});

/** What the linker is handed, without starting a process. */
function optionsIn(box, ...argv) {
  const before = process.cwd();
  onTestFinished(() => process.chdir(before));
  process.chdir(box.folder);
  return new AlRequest(parseAlLine(argv)).options();
}

describe("options", () => {
  const file = { path: "a.txt", bytes: Uint8Array.from(Buffer.from("text")) };
  // biome-ignore format: a table
  const SPELLINGS = [
    ["out", "obj\\A.dll", { out: "obj/A.dll" }],
    ["t target", "lib", { target: "library" }], ["t", "Library", { target: "library" }], ["t", "EXE", { target: "exe" }],
    ["t", "win", { target: "winexe" }], ["t", "winexe", { target: "winexe" }],
    ["main", "A.B.C", { main: "A.B.C" }],
    ["v version", "1.2.*", { version: "1.2.*" }],
    ["c culture", "pt-BR", { culture: "pt-BR" }],
    ["flags", "0x0010", { flags: 16 }], ["flags", "30", { flags: 48 }],
    ["algid", "800C", { algorithmId: 0x800c }], ["algid", "0X8003", { algorithmId: 0x8003 }],
    ["platform", "AnyCPU", { platform: "anycpu" }], ["platform", "Itanium", { platform: "itanium" }],
    ["base baseaddress", "0x11000000", { baseAddress: 0x11000000 }],
    ["base", "11000000", { baseAddress: 0x11000000 }], ["base", "285212672", { baseAddress: 0x11000000 }],
    ["title", "a, b", { title: "a, b" }], ["title", "", { title: "" }],
    ["descr description", "x", { description: "x" }],
    ["comp company", "x", { company: "x" }],
    ["prod product", "x", { product: "x" }],
    ["productv productversion", "x", { productVersion: "x" }],
    ["copy copyright", "x", { copyright: "x" }],
    ["trade trademark", "x", { trademark: "x" }],
    ["fileversion", "x", { fileVersion: "x" }],
    ["config configuration", "x", { configuration: "x" }],
    ["e evidence", "a.txt", { evidence: file }],
    ["template", "a.txt", { template: file }],
    ["win32icon", "a.txt", { win32Icon: file }],
    ["win32res", "a.txt", { win32Res: file }],
    ["keyf keyfile", "key.pub", { key: { token: TOKEN } }],
    ["embed embedresource", "a.txt", { embed: [{ ...file, name: undefined, private: false }] }],
    ["embed", "a.txt,N,Private", { embed: [{ ...file, name: "N", private: true }] }],
    ["embed", "a.txt,private,public", { embed: [{ ...file, name: "private", private: false }] }],
    ["link linkresource", "a.txt,N", { link: [{ ...file, name: "N", private: false }] }],
    ["link", "a.txt,N,out\\b.txt,private", { link: [{ ...file, path: "out/b.txt", name: "N", private: true }] }],
    ["link", "a.txt,,,private", { link: [{ ...file, private: true }] }],
  ];

  test("in every spelling", async () => {
    const box = project();
    for (const [names, value, expected] of SPELLINGS)
      for (const word of names.split(" ").flatMap((name) => [`/${name}:${value}`, `-${name.toUpperCase()}:${value}`]))
        expect(await optionsIn(box, word), word).toMatchObject(expected);
    expect(await optionsIn(box, "/delay", "/publicsign-", "/nologo")).toMatchObject({
      delaySign: true,
      publicSign: false,
    });
    expect(await optionsIn(box, "/delaysign-", "/publicsign")).toMatchObject({ delaySign: false, publicSign: true });
  });

  test("a module's name may hold a comma", async () => {
    expect((await optionsIn(project({ "a,b": "" }), "a,b")).modules).toMatchObject([{ path: "a,b" }]);
  });

  test.each([
    ["AL1010", "/culture:"],
    ["AL1010", "/keyname:"],
    ["AL1012", "/flags:ten"],
    ["AL1012", "/base:-1"],
    ["AL1012", "/embed:a.txt,N,secret"],
    ["AL1012", "/embed:a.txt,N,private,more"],
    ["AL1012", "/link:a.txt,N,b.txt,private,more"],
    ["AL1012", "First.netmodule,b,c"],
    ["AL1022", "/embed:missing"],
    ["AL1022", "/link:."],
    ["AL1022", "/evidence:missing"],
    ["AL1022", "/win32res:missing"],
    ["AL1031", "/win32icon:missing"],
    ["AL1044", "/keyfile:missing"],
    ["AL1044", "/keyfile:a.txt"],
    ["AL1044", "/keyfile:env:SN_TEST_NOT_SET"],
    ["AL1047", "missing.netmodule"],
    ["AL1052", "/template:missing"],
  ])("%s for %s", (id, argument) => expect(optionsIn(project(), argument)).rejects.toMatchObject({ id }));
});

test("the help names every option that al.exe documents", () => {
  const box = project();
  const help = box.ok("al", "/?");
  const names = `algid baseaddress bugreport company configuration copyright culture delaysign description embed evidence
    fileversion flags fullpaths help keyfile keyname link main out platform product productversion target template title
    trademark version win32icon win32res`;
  for (const name of names.split(/\s+/)) expect(help).toMatch(new RegExp(`^ +/${name}\\b`, "m"));
  expect(box.ok("al")).toBe(help);
});

test("MSBuild's response file gives what the library gives, silently", async () => {
  const box = project({
    "obj/My App.dll": TEMPLATE.bytes,
    "obj/My App.S.de.resources": "text",
    "obj/de/.keep": "",
    "a.rsp": `\ufeff/company:"Müller, \\"M\\" & Co" /culture:de /delaysign+ /keyfile:key.snk /out:"obj\\de\\My App.resources.dll" /platform:AnyCPU /template:"obj\\My App.dll" /embed:"obj\\My App.S.de.resources",S.de.resources,Private`,
  });
  expect(box.sn("al", "@a.rsp")).toEqual(success());
  const { bytes } = await linked({
    out: "My App.resources.dll",
    embed: [textFile("S.de.resources", "text", { private: true })],
    company: 'Müller, "M" & Co',
    culture: "de",
    template: TEMPLATE,
    key: await keyPair(),
    delaySign: true,
  });
  expect(box.read("obj/de/My App.resources.dll")).toEqual(bytes);
});

test("modules and linked files are copied to their targets, and only then", () => {
  const box = project({ "out/.keep": "", "b.txt": "b" });
  const sources = [
    `${box.path("First.netmodule")},out/First.netmodule`,
    "/link:a.txt,A,out/c.txt",
    "/link:b.txt,B,b.txt",
  ];
  expect(box.sn("al", "/out:out/A.dll", "Second.netmodule", ...sources)).toEqual(success());
  expect(box.list("out")).toEqual([".keep", "A.dll", "First.netmodule", "c.txt"]);
  expect([box.read("out/First.netmodule"), box.read("out/c.txt")]).toEqual([
    box.read("First.netmodule"),
    box.read("a.txt"),
  ]);
  const names = dumpOf(box.read("out/A.dll")).tables.File.map(({ Name }) => Name);
  expect(names).toEqual(["Second.netmodule", "First.netmodule", "c.txt", "b.txt"]);
});

describe("messages", () => {
  test.each([
    ["AL1006", ["@a.rsp", "@a.rsp"], "a\\.rsp"],
    ["AL1007", ["@missing.rsp"], "missing\\.rsp"],
    ["AL1008", ["/out"], "/out"],
    ["AL1009", ["/out:no/A.dll", "/embed:a.txt"], "no/A\\.dll.*folder"],
    ["AL1010", ["/title"], "/title"],
    ["AL1013", ["/nonsense:1"], "/nonsense"],
    ["AL1017", ["/embed:a.txt"], "/out"],
  ])("%s", (id, argv, text) => {
    expect(project({ "a.rsp": "" }).sn("al", ...argv)).toEqual(error(id, text));
  });

  test("a warning comes before the error that it explains, and is itself no failure", () => {
    const box = project();
    const warning = "ALINK : warning AL1020: app.dll: .*\n";
    expect(box.sn("al", "/out:A.dll", "app.dll").stdout).toMatch(new RegExp(`^${warning}ALINK : error AL1016: .*\n$`));
    expect(box.ok(...BASIC, "app.dll")).toMatch(new RegExp(`^${warning}$`));
  });

  test("a name stays on its line, and /fullpaths makes it absolute", () => {
    const box = project();
    const { stdout } = box.sn(...BASIC, "/fullpaths", "/embed:a\nALINK : error AL1: b");
    expect(stdout.split("\n")).toEqual([expect.stringContaining(`AL1022: ${box.path("a")}\\u000aALINK`), ""]);
  });

  test("a bug report holds the arguments and the messages, and no key", () => {
    const box = project();
    const env = { KEY: keyBytes().toString("base64") };
    const { stdout } = box.snWith({ env }, ...BASIC, "/v:x", "/keyf:env:KEY", "/bugreport:bug.txt");
    const [first, ...rest] = box.read("bug.txt").toString().split("\n");
    expect(first).toMatch(/^sn al \d/);
    expect(rest.join("\n")).toBe(
      `/out:A.dll\n/embed:a.txt\n/version:x\n/keyfile:env:KEY\n/bugreport:bug.txt\n${stdout}`,
    );
  });
});

describe("a key", () => {
  const expectSigned = (box, result, token = TOKEN) =>
    expect([result, verdict(box)]).toMatchObject([success(), { state: "valid", token }]);

  test("comes from a file, standard input or a variable, and needs no store", () => {
    const box = project();
    expectSigned(box, box.sn(...BASIC, "/keyfile:other.snk"), FACTS.tokens["other-1024"]);
    expectSigned(box, box.snWith({ input: keyBytes() }, ...BASIC, "/keyfile:-"));
    const env = { KEY: keyBytes("test-2048").toString("base64") };
    expectSigned(box, box.snWith({ env }, ...BASIC, "/keyfile:env:KEY"), FACTS.tokens["test-2048"]);
    expect(existsSync(box.home)).toBe(false);
  });

  test("comes from a PFX, with its password", LONG, () => {
    const box = project({ "key.pfx": fixture("keys/locked-aes.pfx"), password: PASSWORD });
    expect(box.sn(...BASIC, "/keyfile:key.pfx")).toEqual(error("AL1044", "key\\.pfx.*password"));
    expectSigned(box, box.snWith({ env: { SN_PASSWORD: PASSWORD } }, ...BASIC, "/keyfile:key.pfx"));
    expectSigned(box, box.sn(...BASIC, "/keyfile:key.pfx", "--password-file", "password"));
  });

  test("comes from a container, which wins over a file and is never filled from one", LONG, () => {
    const box = project();
    expectSigned(box, box.sn(...BASIC, "/keyname:mine", "/keyfile:other.snk"), FACTS.tokens["other-1024"]);
    expect(box.sn(...BASIC, "/keyname:mine")).toEqual(error("AL1029", "mine"));
    expect(box.sn(...BASIC, "KeyName.netmodule")).toEqual(error("AL1029", "mine"));
    box.ok("-i", "key.snk", "mine");
    for (const words of [["/keyn:mine", "/keyfile:other.snk"], ["/keyfile:container:mine"], ["KeyName.netmodule"]])
      expectSigned(box, box.sn(...BASIC, ...words));
  });

  test("comes from an assembly, for public signing", () => {
    const box = project();
    box.ok(...BASIC, "/keyfile:app.dll", "/publicsign");
    expect(verdict(box)).toMatchObject({ state: "public-signed", token: TOKEN });
  });

  test("that a module names is sought here and then beside the output, and is only ever a path", async () => {
    const { findKey } = await optionsIn(
      project({ "out/beside.snk": keyBytes(), "out/other.snk": keyBytes() }),
      "/out:out/A.dll",
    );
    expect((await findKey({ keyFile: "beside.snk" })).publicKey.token).toBe(TOKEN);
    expect((await findKey({ keyFile: ".\\other.snk" })).publicKey.token).toBe(FACTS.tokens["other-1024"]);
    await expect(findKey({ keyFile: "env:PATH" })).rejects.toMatchObject({ id: "AL1044", code: "not-found" });
  });

  test("in place of its name is not repeated", () => {
    const result = project().sn(...BASIC, `/keyfile:${keyBytes().toString("base64")}`);
    expect(result).toEqual(error("AL1012", "env:NAME"));
    expect(result.stdout).not.toMatch(/[\w+/]{24}/);
  });
});

describe("nothing is lost", () => {
  function expectUntouched(argv, id) {
    const box = project({
      "A.dll": "old",
      "a.rsp": "/nologo",
      password: "secret",
      "locked.pfx": fixture("keys/locked-aes.pfx"),
    });
    symlinkSync("a.txt", box.path("link.dll"));
    const contents = () => box.list().map((name) => [name, box.read(name).toString("hex")]);
    const before = contents();
    expect(box.sn("al", "/embed:a.txt", ...argv)).toMatchObject({ status: 1, stdout: expect.stringContaining(id) });
    expect(contents()).toEqual(before);
  }

  test.each([
    ["AL1028", "/out:A.dll /keyfile:key.pub /link:app.dll,N,copy.bin"],
    ["AL1009", "/out:other.snk"],
    ["AL1043", "/out:key.snk /keyfile:key.snk"],
    ["AL1043", "/out:app.dll /template:app.dll /keyfile:key.snk"],
    ["AL1043", "/out:A.dll /flags:none /bugreport:First.netmodule First.netmodule"],
  ])("%s for %s", (id, line) => expectUntouched(line.split(" "), id));

  test.each([
    ["AL1009", "/out:locked.pfx"],
    ["AL1009", "/out:A.dll /link:app.dll,N,other.snk"],
    ["AL1009", "/out:A.dll /link:app.dll,N,no/copy.bin"],
    ["AL1009", "/out:no/A.dll /link:app.dll,N,copy.bin"],
    ["AL1009", "/out:A.dll /v:x /bugreport:other.snk"],
    ["AL1043", "/out:link.dll"],
    ["AL1043", "/out:A.dll /link:app.dll,N,a.txt"],
    ["AL1043", "/out:A.dll /v:x /bugreport:A.dll"],
    ["AL1043", "/out:key.snk KeyFile.netmodule"],
    ["AL1043", "/out:password /keyfile:key.snk /password-file:password"],
  ])("%s for %s", LONG, (id, line) => expectUntouched(line.split(" "), id));

  test("a response file is an input too", () => expectUntouched(["@a.rsp", "/out:a.rsp"], "AL1043"));

  test("a folder is not replaced", () => {
    const box = project();
    mkdirSync(box.path("A.dll"));
    expect(box.sn(...BASIC)).toEqual(error("AL1009", "A\\.dll.*folder"));
  });
});
