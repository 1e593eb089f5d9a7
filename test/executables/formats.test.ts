import { X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import { inspectSet, signSet, verifyAssembly, verifySet } from "../../src/index.js";
import { edited, FACTS, fixture, keyPair, TOKEN } from "../support/fixtures.js";
import { elf, fat, machO, webcil, webcilPayload } from "../support/published.js";
import { verdicts } from "../support/sandbox.js";
import { raw } from "../support/zip.js";

const signed = fixture("signed.dll");
const X64 = { machine: 0x1000007 };

test.each([
  ["x64 (ELF)", elf()],
  ["ARM (ELF)", elf({ word: 4, machine: 40 })],
  ["S/390 (ELF)", elf({ isBigEndian: true, machine: 22 })],
  ["ARM64 (Mach-O)", machO()],
  ["PowerPC (Mach-O)", machO({ word: 4, isBigEndian: true, machine: 18 })],
  ["x64 and ARM64 (Mach-O)", fat([machO(X64), machO()])],
  ["x64 (Mach-O)", fat([machO(X64)], 8)],
  ["WebAssembly", raw("\0asm\x01\0\0\0\x07\x01\0")],
])("a file for %s is native", async (platform, bytes) => {
  const files = { "Interop.dll": bytes, "a.dll": signed };
  expect(await verifySet(files)).toMatchObject({ ok: true, summary: { native: 1, valid: 1 } });
  expect((await inspectSet(files)).files[0]).toMatchObject({ state: "native", platform, manifest: null });
});

const junk = (start) => Buffer.concat([raw(start), Buffer.alloc(300, "junk")]);

test.each([
  ["ELF's magic alone", raw("\x7fELF")],
  ["ELF's magic and junk", junk("\x7fELF\x02\x01\x01")],
  ["an ELF file cut short", elf().subarray(0, -1)],
  ["Mach-O's magic and junk", junk("\xcf\xfa\xed\xfe")],
  ["Mach-O's magic and zeros", Buffer.concat([raw("\xcf\xfa\xed\xfe"), Buffer.alloc(99)])],
  ["a Mach-O file cut short", machO().subarray(0, -1)],
  ["a Java class", junk("\xca\xfe\xba\xbe\0\0\0\x34")],
  ["a fat file of junk", fat([junk("")])],
  ["a fat file cut short", fat([machO(), machO()]).subarray(0, -1)],
  ["WebAssembly's magic and junk", junk("\0asm\x01\0\0\0")],
  ["Webcil cut short", webcil(signed).subarray(0, -1)],
  ["Webcil with no payload", edited(webcil(signed), (copy) => copy.write("x", copy.indexOf("WbIL")))],
  ["Webcil of a later version", edited(webcilPayload(signed), (copy) => copy.writeUInt16LE(2, 4))],
])("%s is malformed", (_, bytes) => {
  expect(verifyAssembly(bytes).state).toBe("malformed");
});

test.each([
  ["in a module", webcil],
  ["of version 1", (assembly) => webcil(assembly, 1)],
  ["by itself", webcilPayload],
])("Webcil %s has its identity, and is never valid", (_, wrap) => {
  expect(verifyAssembly(wrap(signed))).toMatchObject({ state: "webcil", ok: false, name: "Sample", token: TOKEN });
  expect(verifyAssembly(wrap(fixture("unsigned.dll")))).toMatchObject({ state: "unsigned", name: "Sample" });
});

test("Webcil is looked at when it is included, and once allowed is still held to a token", async () => {
  const files = { "A.wasm": webcil(signed) };
  const include = ["*.wasm"];
  expect(verdicts(await verifySet(files))).toEqual({ "": ["nothing-found"] });
  expect(verdicts(await verifySet(files, { include }))).toEqual({ "A.wasm": ["webcil"] });
  expect((await verifySet(files, { include, allow: ["webcil"], tokens: [TOKEN], references: true })).ok).toBe(true);
  const tokens = [FACTS.tokens["other-1024"]];
  expect(verdicts(await verifySet(files, { include, allow: ["webcil"], tokens }))).toEqual({
    "A.wasm": ["unexpected-token"],
  });
  const [wrapped, plain] = (await inspectSet({ ...files, "B.dll": signed }, { include: ["A.wasm", "B.dll"] })).files;
  expect(wrapped).toMatchObject({ platform: "Webcil", manifest: plain.manifest });
});

test("none of them is signed, or passes for having an Authenticode signature", async () => {
  const files = { "a.dll": elf(), "b.dll": webcil(fixture("unsigned.dll")), "c.dll": webcil(signed) };
  expect((await signSet(files, { keys: [await keyPair()], add: true })).report.summary).toEqual({ skipped: 3 });
  const authenticode = { roots: [new X509Certificate(fixture("pki/root.pem")).raw] };
  expect(Object.values(verdicts(await verifySet(files, { authenticode, allow: ["unsigned", "webcil"] })))).toEqual(
    Array(3).fill(["authenticode-missing"]),
  );
});

test("an empty signature names trimming as a cause", () => {
  expect(verifyAssembly(fixture("public-signed.dll")).problems[0].message).toMatch(/PublicSign.*PublishTrimmed/);
});
