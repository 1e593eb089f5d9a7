import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { signSet, verifySet } from "../../src/index.js";
import { as, certificateSandbox, TRUSTING_ROOT } from "../support/certificates.js";
import { edited, fixture, keyPair } from "../support/fixtures.js";
import { withoutSignature } from "../support/pe-map.js";
import { BUNDLE_MARK, bundle, elf, fat, machO, peHost } from "../support/published.js";
import { sandbox, signingSandbox, verdicts } from "../support/sandbox.js";
import { fields, zipOf } from "../support/zip.js";

const [signed, unsigned] = [fixture("signed.dll"), fixture("unsigned.dll")];
const ENTRIES = { "App.dll": signed, "sub/Lib.dll": unsigned, "App.runtimeconfig.json": "{}" };
const judged = (app) => ({ [app]: [], [`${app}!App.dll`]: [], [`${app}!sub/Lib.dll`]: ["unsigned"] });
const HOSTS = { PE: peHost(), ELF: elf(), "big-endian ELF": elf({ isBigEndian: true }), "Mach-O": machO() };
const FORMS = [{ version: 1 }, { version: 2 }, { version: 6 }, { version: 6, isCompressed: true }];

test.each(Object.keys(HOSTS).flatMap((host) => FORMS.map((form) => [host, form])))(
  "a bundle in a %s host, %j, is read like an archive",
  async (host, form) => {
    expect(verdicts(await verifySet({ "App.exe": bundle(HOSTS[host], ENTRIES, form) }))).toEqual(judged("App.exe"));
  },
);

test("it is found under any name, in a folder and in a zip, where other programs are passed over", async () => {
  const files = { "My.Tool": bundle(elf(), ENTRIES), createdump: elf(), "notes.txt": Buffer.from("MZ is not enough") };
  expect(verdicts(sandbox(files).json("verify", "."))).toEqual(judged("My.Tool"));
  expect(verdicts(await verifySet({ "a.zip": zipOf(files) }))).toEqual(judged("a.zip!My.Tool"));
});

test("a name that ends as an archive's or a library's does not hide it", async () => {
  for (const name of ["Contoso.Zip", "Contoso.Dbg"])
    expect(verdicts(await verifySet({ [name]: bundle(elf(), ENTRIES) }))).toMatchObject({
      [`${name}!sub/Lib.dll`]: ["unsigned"],
    });
});

test("what may be an app, but cannot be unpacked, fails", async () => {
  const [large, bzip2] = [Buffer.alloc(99_000), { method: 12 }];
  const zip = zipOf([
    ["A.dll", signed],
    ["My.Tool", large, bzip2],
    ["data.bin", large, bzip2],
    ["LICENSE", "text", bzip2],
  ]);
  expect(verdicts(await verifySet({ "a.zip": zip }))).toEqual({ "a.zip!A.dll": [], "a.zip!My.Tool": ["bad-archive"] });
});

test.skipIf(process.platform === "win32")("so does a program that cannot be read, but no other such file", () => {
  const box = sandbox({ "A.dll": signed, App: Buffer.alloc(99_000), secret: Buffer.alloc(99_000) });
  for (const [name, mode] of Object.entries({ "": 0o755, App: 0o111, secret: 0 })) chmodSync(box.path(name), mode);
  const { stdout } = box.snUnprivileged("verify", ".", "--format", "json");
  expect(verdicts(JSON.parse(stdout))).toEqual({ "A.dll": [], App: ["read-failed"] });
});

test("empty blocks at the start of its packed data do not hide it", async () => {
  const app = bundle(elf(), ENTRIES);
  const block = (isLast, data) =>
    Buffer.concat([fields([1, isLast], [2, data.length], [2, 0xffff - data.length]), data]);
  const packed = Buffer.concat([...Array(400).fill(block(0, Buffer.alloc(0))), block(1, app)]);
  expect(verdicts(await verifySet({ "a.zip": zipOf([["App", app, { packed }]]) }))).toEqual(judged("a.zip!App"));
});

test("a fat file has a bundle for each processor", async () => {
  const slices = [bundle(machO({ machine: 0x1000007 }), { "A.dll": signed }), bundle(machO(), { "A.dll": unsigned })];
  expect(verdicts(await verifySet({ App: fat(slices), One: fat([slices[0], machO()]) }))).toEqual({
    App: [],
    "App!ARM64/A.dll": ["unsigned"],
    "App!x64/A.dll": [],
    One: [],
    "One!A.dll": [],
  });
});

test("an entry that the manifest calls an assembly is one, and globs reach inside", async () => {
  const long = `${"long/".repeat(40)}é.plugin`;
  const files = {
    App: bundle(elf(), [
      [long, unsigned, 1],
      ["A.dll", signed],
      ["in.zip", zipOf({ "B.dll": signed })],
    ]),
  };
  expect(verdicts(await verifySet(files))).toMatchObject({ [`App!${long}`]: ["unsigned"], "App!in.zip!B.dll": [] });
  for (const options of [{ exclude: ["App!long"] }, { exclude: ["*.plugin"] }, { include: ["*.dll"] }])
    expect(await verifySet(files, options)).toMatchObject({ ok: true, summary: { valid: 2 } });
});

const app = bundle(elf(), ENTRIES, { isCompressed: true });
const pointer = app.indexOf(BUNDLE_MARK) - 8;
const manifest = app.readUInt32LE(pointer);
const firstEntry = manifest + 12 + 16 + 40;
const withNumber = (at, value) => edited(app, (copy) => copy.writeUInt32LE(value, at));

test.each([
  ["cut short", app.subarray(0, manifest), /manifest is not there/],
  ["cut short in its manifest", app.subarray(0, -5), /cut short/],
  ["with a wild offset", withNumber(pointer + 4, 0xffffffff), /manifest is not there/],
  ["of a later version", withNumber(manifest, 7), /version 7/],
  ["with no entries", withNumber(manifest + 8, 0), /is empty/],
  ["with too many", withNumber(manifest + 8, 2 ** 31), /more than 500000 entries/],
  ["with an entry outside it", withNumber(firstEntry, 2 ** 31), /"App.dll" runs past the end/],
  ["with an entry that is larger than it says", withNumber(firstEntry + 8, 9), /another size/],
  ["with an entry that is too large", withNumber(firstEntry + 8, 2 ** 31), /larger than 1 GiB/],
  ["with too much in all", withNumber(firstEntry + 12, 9), /more than 16 GiB/],
  ["with one name twice", bundle(elf(), { "A.dll": signed, "a.DLL": unsigned }), /duplicate/],
  [
    "with a second manifest",
    Buffer.concat([app, fields([8, app.length + 40]), BUNDLE_MARK, app.subarray(manifest)]),
    /two manifests/,
  ],
  ["whose host has damaged headers", edited(app.subarray(0, manifest), (copy) => copy.fill(9, 4, 6)), /not there/],
])("a bundle %s fails, even where its name would not be looked at", async (_, App, message) => {
  expect((await verifySet({ App })).files).toContainEqual(
    expect.objectContaining({
      state: "malformed",
      problems: [{ code: "bad-archive", message: expect.stringMatching(message) }],
    }),
  );
});

test("a host with no bundle, and a program that has the mark as a constant, are merely native", async () => {
  const reader = edited(elf({ isWritable: false }), (copy) => copy.writeUInt32LE(32, copy.length - 40));
  expect((await verifySet({ "Host.exe": peHost(), "Reader.exe": reader })).summary).toEqual({ native: 2 });
});

test("signing inside one is refused with the fix, and one that needs no change does not stop a folder", async () => {
  const unfinished = bundle(peHost(), { "App.dll": withoutSignature(signed) });
  const box = signingSandbox(undefined, { "App.exe": unfinished });
  expect(box.sn("sign", "App.exe", "--key", "key.snk")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/single-file app.*before they are bundled/),
  });
  expect(box.read("App.exe")).toEqual(unfinished);
  const sign = async (files, more) => (await signSet(files, { keys: [await keyPair()], ...more })).report;
  expect(verdicts(await sign({ App: unfinished }, { stripSignatures: true }))).toMatchObject({
    "App!App.dll": ["cannot-rewrite"],
  });
  expect(verdicts(await sign({ "a.zip": zipOf({ App: app }) }, { add: true }))).toMatchObject({
    "a.zip!App!sub/Lib.dll": ["cannot-rewrite"],
  });
  expect(await sign({ App: app, "b.dll": withoutSignature(signed) })).toMatchObject({
    ok: true,
    summary: { changed: 1 },
  });
});

test("Authenticode on a PE host covers its entries, and in any other host they need their own", () => {
  const entries = { "App.dll": signed };
  const box = certificateSandbox(undefined, {
    "set/App.exe": bundle(peHost(), entries),
    "set/App": bundle(elf(), entries),
  });
  expect(box.json("authenticode", "sign", "set", ...as("p256")).summary).toEqual({ changed: 1 });
  expect(verdicts(box.json("verify", "set", ...TRUSTING_ROOT))).toEqual({
    "set/App": [],
    "set/App!App.dll": ["authenticode-missing"],
    "set/App.exe": [],
    "set/App.exe!App.dll": [],
  });
});
