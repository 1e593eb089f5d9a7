import { expect, test } from "vitest";
import { sourceOf } from "../../../src/base/byte-source.js";
import { parseTlbimpLine } from "../../../src/cli/tools/tlbimp-options.js";
import { readRequest } from "../../../src/cli/tools/tlbimp-request.js";
import { importTypeLibrary, verifyAssembly } from "../../../src/index.js";
import { describe as manifestOf } from "../../../src/strong-name/describe.js";
import { fixture, keyBytes, keyPair, TOKEN } from "../../support/fixtures.js";
import { describeInterop, imported, library } from "../../support/interop-assembly.js";
import { withTypeLibraries } from "../../support/msft.js";
import { fixturePath, keyPath } from "../../support/paths.js";
import { sandbox } from "../../support/sandbox.js";

const [SHOP, MALL, SIGN] = ["Shop", "Mall", "Sign"].map((name) => library(name).bytes);
const failure = (id, text) => ({
  status: 100,
  stdout: "",
  stderr: expect.stringMatching(`^TlbImp : error TI${id} : .*${text}.*\n$`),
});

/** Without a process, and without writing. */
async function importWith(...args) {
  const { input, options } = await readRequest(parseTlbimpLine([fixturePath("type-libraries/Sign.tlb"), ...args]));
  return (await importTypeLibrary(input, options)).assembly;
}

test("it writes <library name>.dll, the same bytes each time, and warns on stderr", async () => {
  const box = sandbox({ "a.tlb": SHOP });
  const { status, stdout, stderr } = box.sn("tlbimp", box.path("a.tlb"), "/silence:3008", "-silence:TI3002");
  expect([status, stdout]).toEqual([0, "TlbImp : Type library imported to Shop.dll\n"]);
  expect(stderr.match(/^TlbImp : warning TI\d+ : \S+/gm)).toEqual([
    "TlbImp : warning TI3016 : Shop.Label.more:",
    "TlbImp : warning TI3015 : Shop.IScales.Pointers:",
  ]);
  expect(box.read("Shop.dll").equals((await imported("Shop")).assembly.bytes)).toBe(true);
});

test("it takes a resource by number, a response file and a key from a variable, and /out names the namespace", () => {
  const box = sandbox({
    "my server.dll": withTypeLibraries({ 1: SIGN, 2: SHOP }),
    args: '"my server.dll\\2"\r\n/OUT:lib\\Acme.Store.dll /silent',
  });
  const env = { KEY: keyBytes().toString("base64") };
  expect(box.snWith({ env }, "tlbimp", "@args", "/keyf:env:KEY")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(verifyAssembly(box.read("lib/Acme.Store.dll"))).toMatchObject({
    state: "valid",
    name: "Acme.Store",
    version: "2.5.0.0",
    token: TOKEN,
  });
  expect(describeInterop(box.read("lib/Acme.Store.dll"))).toHaveProperty(["Acme.Store.IBasket"]);
});

test("an imported library is found beside the input in any case, or by its GUID in a folder", () => {
  const box = sandbox({
    "in/Mall.tlb": MALL,
    "in/SHOP.TLB": SHOP,
    "libs/x.ocx": withTypeLibraries({ 1: SIGN, 2: SHOP }),
    "libs/y.tlb": MALL,
    "libs/junk.dll": "junk",
  });
  expect(box.ok("tlbimp", "in/Mall.tlb", "/out:one/M.dll")).toBe(
    "TlbImp : Type library imported to one/Shop.dll\nTlbImp : Type library imported to one/M.dll\n",
  );
  const byGuid = [
    "tlbimp",
    "/guid:{5a0c0000-0000-4000-8000-000000000000}",
    "/libpath:libs",
    "/out:two/",
    "/outprefix:Interop.",
  ];
  expect(box.ok(...byGuid, "/libversion:1.0", "/verbose")).toMatch(
    /Read libs\/x\.ocx\n.*Type City\.Mall\.BigBasketClass imported\n/s,
  );
  expect(box.list("two")).toEqual(["Interop.Mall.dll", "Interop.Shop.dll"]);
  expect(box.sn(...byGuid, "/libversion:1.1")).toEqual(failure(1000, "libs/y.tlb has version 1.0"));
});

test("a failure writes nothing, and neither an input, a key nor another program is replaced", () => {
  const files = {
    "Shop.dll": withTypeLibraries({ 1: SHOP }),
    "Mall.tlb": MALL,
    "key.snk": keyBytes(),
    "Sign.tlb": SIGN,
    "Sign.dll": fixture("signed.dll"),
  };
  const box = sandbox(files);
  expect(box.sn("tlbimp", "Mall.tlb")).toEqual(failure(1000, "5A0B0000-0000-4000-8000-000000000000"));
  expect(box.sn("tlbimp", "Mall.tlb", "/tlbreference:Shop.dll")).toEqual(
    failure(1000, "Shop.dll: The output would replace an input"),
  );
  expect(box.sn("tlbimp", "Sign.tlb")).toEqual(failure(1000, "Sign.dll: .*not imported from this library"));
  expect(box.sn("tlbimp", "Sign.tlb", "/out:key.snk")).toEqual(failure(1000, "key.snk: It holds a private key"));
  expect(box.sn("tlbimp", "key.snk")).toEqual(failure(1002, "key.snk: It is not a type library"));
  expect(box.sn("tlbimp", "/nologo")).toEqual(failure(2005, "No type library"));
  expect(box.sn("tlbimp", "Sign.tlb", "/silent", "/silence:3002")).toEqual(failure(2000, "do not go together"));
  expect(box.list()).toEqual(Object.keys(files).sort());
  for (const [name, bytes] of Object.entries(files)) expect(box.read(name).equals(bytes)).toBe(true);
});

test("each option has tlbimp.exe's shortest spelling", () => {
  const spellings = {
    "o:a": "out",
    "na:a": "namespace",
    "a:1": "asmversion",
    "keyf:a": "keyfile",
    "keyc:a": "keycontainer",
    "pu:a": "publickey",
    d: "delaysign",
    pri: "primary",
    "r:a": "reference",
    "tl:a": "tlbreference",
    st: "strictref",
    "st:nopia": "strictref",
    sy: "sysarray",
    "tran:a": "transform",
    noc: "noclassmembers",
    va: "variantboolfieldtobool",
    u: "unsafe",
    "m:a": "machine",
    "product:a": "product",
    "productv:a": "productversion",
    "com:a": "company",
    "cop:a": "copyright",
    "trad:a": "trademark",
    silent: "silent",
    "silenc:1": "silence",
    ve: "verbose",
    nol: "nologo",
    n: "nologo",
    h: "help",
    "?": "help",
    l: "legacy35",
  };
  const line = parseTlbimpLine(Object.keys(spellings).map((word) => `/${word.toUpperCase()}`));
  expect(line.options.map(({ name }) => name)).toEqual(Object.values(spellings));
  expect(() => parseTlbimpLine(["/tra:x"])).toThrow("/tra could be /transform or /trademark");
});

const [PAIR, PUBLIC] = [keyPath("test-1024.snk"), fixturePath("test-1024.pub")];

test.each([
  [[], "unsigned"],
  [[`/keyfile:${PAIR}`], "valid"],
  [[`/keyfile:${PUBLIC}`, "/delaysign"], "delay-signed"],
  [[`/publickey:${PUBLIC}`], "delay-signed"],
  [[`/publickey:${PUBLIC}`, `/keyfile:${PAIR}`], "valid"],
  [[`/keyfile:${PUBLIC}`, "/publicsign"], "public-signed"],
])("%j gives an assembly that is %s", async (args, state) => {
  expect(verifyAssembly((await importWith(...args)).bytes)).toMatchObject({
    state,
    token: args.length > 0 ? TOKEN : null,
  });
});

test("/publickey with another pair test-signs", () => {
  const box = sandbox({ "a.tlb": SIGN });
  box.ok("tlbimp", "a.tlb", `/publickey:${PUBLIC}`, `/keyfile:${keyPath("other-1024.snk")}`);
  expect(verifyAssembly(box.read("Sign.dll"))).toMatchObject({ state: "test-signed", token: TOKEN });
});

test.each([
  ["/delaysign", "needs a key"],
  ["/primary", "needs a key"],
  [`/keyfile:${PUBLIC}`, "only a public key"],
  ["/asmversion:1.x", "not a version"],
  ["/machine:Z80", "not a machine"],
  ["/transform:all", "dispret or SerializableValueClasses"],
  ["/strictref:never", "nopia"],
  ["/libversion:1.0", "in place of a file"],
  ["other.tlb", "one type library at a time"],
])("%s is refused", async (argument, reason) => {
  await expect(importWith(argument)).rejects.toMatchObject({ id: "TI2000", message: expect.stringContaining(reason) });
});

test.each([
  ["Agnostic", "AnyCPU"],
  ["X86", "x86"],
  ["X64", "x64"],
  ["Itanium", "Itanium"],
  ["ARM", "ARM"],
  ["arm64", "ARM64"],
])("/machine:%s", async (machine, platform) => {
  expect(manifestOf(sourceOf((await importWith(`/machine:${machine}`)).bytes)).platform).toBe(platform);
});

test("/primary gives the library's version, /asmversion the assembly's, and the texts go to the version resource", async () => {
  const texts = ["product", "productversion", "company", "copyright", "trademark"];
  const { bytes } = await importWith(
    "/primary",
    `/keyf:${PAIR}`,
    "/asmversion:4.3.2.1",
    "/namespace:N",
    ...texts.map((name) => `/${name}:the ${name}!`),
  );
  expect(verifyAssembly(bytes).version).toBe("4.3.2.1");
  expect(describeInterop(bytes)).toMatchObject({
    "<Assembly>": [expect.stringContaining("[PrimaryInteropAssembly 0100000000000000]")],
    "N.ISign": expect.any(Array),
  });
  for (const name of texts) expect(Buffer.from(bytes).includes(Buffer.from(`the ${name}!`, "utf16le"))).toBe(true);
});

test("sn inspect shows a library's name, GUID, version and imports, by itself and in a server", () => {
  const box = sandbox({
    "a.tlb": MALL,
    "b.dll": withTypeLibraries({ 1: Buffer.from("MSFT, but cut short"), 2: SIGN }),
    "c.tlb": Buffer.from("SLTG"),
  });
  expect(box.ok("inspect", "a.tlb")).toMatch(
    /Type library +Mall 1\.0, \{5A0C0000-0000-4000-8000-000000000000\}, 64-bit\n +imports Shop\.tlb 2\.5, \{5A0B0000-0000-4000-8000-000000000000\}\n/,
  );
  const [server, old] = box.json("inspect", "b.dll", "c.tlb").files;
  const imports = [{ fileName: "stdole2.tlb", guid: "00020430-0000-0000-C000-000000000046", version: "2.0" }];
  expect(server.typeLibraries).toEqual([
    { resource: 2, name: "Sign", guid: "5A0D0000-0000-4000-8000-000000000000", version: "1.0", bits: 64, imports },
  ]);
  expect(old).toMatchObject({ state: "malformed", problems: [{ message: expect.stringContaining("SLTG") }] });
  expect(box.sn("verify", "a.tlb").status).toBe(1);
});

test("an imported library's assembly does not replace one that somebody made on purpose", async () => {
  const { assembly } = await imported("Shop", { key: await keyPair(), primary: true });
  const box = sandbox({ "Mall.tlb": MALL, "Shop.tlb": SHOP, "Shop.dll": assembly.bytes });
  expect(box.sn("tlbimp", "Mall.tlb")).toEqual(failure(1000, "Shop.dll: .*another version or key.*/reference"));
  expect(box.read("Shop.dll").equals(assembly.bytes)).toBe(true);
  box.ok("tlbimp", "Mall.tlb", "/reference:Shop.dll");
});
