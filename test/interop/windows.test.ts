// The command on the Windows build of Node, under Wine, with Wine's reg.exe and cmd.exe.
import { chmodSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture, hex, keyBytes, TOKEN } from "../support/fixtures.js";
import { expectAnswersFor } from "../support/odd-paths.js";
import { tampered, withoutSignature } from "../support/pe-map.js";
import { sandbox, signingSandbox, success, verdicts } from "../support/sandbox.js";
import { useWine, WINDOWS_NODES } from "../support/wine.js";
import { entriesOf, zipOf } from "../support/zip.js";

const onWindows = useWine();
const [signed, unsigned] = [fixture("signed.dll"), fixture("unsigned.dll")];
const unfinished = withoutSignature(signed);
const KEY = ["--key", "key.snk"];
const paths = ({ files }) => files.map(({ path }) => path);
const VIEWS = ["HKLM\\Software\\Microsoft", "HKLM\\Software\\Wow6432Node\\Microsoft"];
const NAME = `Sample,${TOKEN.toUpperCase()}`;

test("the skip list and the settings go to both views of the registry", () => {
  const { sn, wine } = onWindows(signingSandbox());
  const reg = (...args) => wine("reg", ...args).stdout;
  const inBothViews = (key) => VIEWS.map((view) => reg("query", `${view}\\${key}`, "/s"));
  const twice = (pattern) => Array(2).fill(expect.stringMatching(pattern));
  const testKey = hex(fixture("test-1024.pub"));

  expect(sn("-Vl")).toEqual(success("No verification entries registered"));
  expect(sn("-Vr", "app.dll", "a,b", "key.pub").status).toBe(0);
  expect(inBothViews(`StrongName\\Verification\\${NAME}`)).toEqual(
    twice(`TestPublicKey +REG_SZ +${testKey}\\s+UserList +REG_MULTI_SZ +a\\\\0b`),
  );
  expect(sn("-Vl").stdout).toContain(`${NAME.padEnd(38)}a b\nTest public key is ${testKey}\n`);
  expect(sn("-v", "app.dll").status).toBe(1);
  sn("-Vr", "app.dll");
  expect(sn("-v", "app.dll").status).toBe(0);
  sn("-Vu", "app.dll");
  expect(inBothViews("StrongName").join()).not.toContain(NAME);

  reg(
    "add",
    `${VIEWS[1]}\\StrongName\\Verification\\Zoë & 鍵,${TOKEN}`,
    "/v",
    "UserList",
    "/t",
    "REG_MULTI_SZ",
    "/d",
    "é\\0x",
    "/f",
  );
  sn("-Vk", "a.reg", "*");
  reg("import", "a.reg");
  expect(sn("-Vl").stdout).toMatch(/\*,\* +All users\nZoë & 鍵,\w{16} +é x\n$/);
  sn("-Vx");
  expect(sn("-Vl")).toEqual(success("No verification entries registered"));

  expect(sn("-c", 'My "CSP"', "24").stdout).toBe(`Default CSP set to 'My "CSP"'\n`);
  expect(inBothViews("StrongName")).toEqual(twice(/CSP +REG_SZ +My "CSP"\s+ProvType +REG_DWORD +0x18/));
  expect(sn("-c")).toEqual(success("Default CSP reset"));
  expect(inBothViews("StrongName").join()).not.toContain("CSP");

  expect(sn("-Pb")).toEqual(success("Strong name bypass is enabled"));
  sn("-Pb", "n");
  expect(inBothViews(".NETFramework")).toEqual(twice(/AllowStrongNameBypass +REG_DWORD +0x0/));
  expect(sn("-Pb")).toEqual(success("Strong name bypass is disabled"));
});

describe.each(WINDOWS_NODES)("on Node %s", (version) => {
  const start = (files, folder) => onWindows(signingSandbox(unfinished, files), { version, folder });

  test("a key is made, and an assembly is signed to Roslyn's bytes and verified", () => {
    const box = start();
    expect(box.sn("-k", "new.snk")).toEqual(success("Key pair written to new.snk"));
    expect(box.sn("-vf", "app.dll").status).toBe(1);
    box.ok("/R", "S:\\app.dll", ".\\key.snk");
    expect([box.ok("-v", "APP.DLL"), box.read("app.dll")]).toEqual(["Assembly 'APP.DLL' is valid\n", signed]);
    expect(box.list()).toEqual(["app.dll", "key.pub", "key.snk", "new.snk", "other.snk"]);
  });

  test("a nested package is signed and verified", () => {
    const box = start({ "out/a.nupkg": zipOf({ "lib/in.zip": zipOf({ "A.dll": unfinished }) }) });
    box.ok("sign", "out\\*.NUPKG", ...KEY);
    expect(verdicts(box.json("verify", "out"))).toEqual({ "out\\a.nupkg!lib/in.zip!A.dll": [] });
    expect(entriesOf(entriesOf(box.read("out/a.nupkg"))[0].content)[0].content).toEqual(signed);
  });

  test("threads share a large set", () => {
    const set = Array.from({ length: 600 }, (_, index) => [
      `set/${index}.dll`,
      index === 7 ? tampered(signed) : signed,
    ]);
    const box = start(Object.fromEntries(set));
    const preload = 'process.on("worker", () => console.error("thread"));';
    const { stdout, stderr } = box.snWith({ preload }, "verify", "set", "--jobs", "2", "--format", "json");
    expect([stderr, JSON.parse(stdout).summary]).toEqual(["thread\n", { valid: 599, invalid: 1 }]);
  });

  test("containers and their settings are kept", () => {
    const box = start();
    for (const line of ["-m y", "-i key.snk Clé", "-Rc app.dll CLÉ", "-d clé"]) box.ok(...line.split(" "));
    expect([box.read("app.dll"), box.json("key", "list").containers]).toEqual([signed, []]);
  });

  test("a glob ignores case, and takes the folders that exist as they are written", () => {
    const box = start({
      "Files (x86)/[a]/Good.dll": signed,
      "Files (x86)/[a]/Bad.DLL": unsigned,
      "Files (x86)/a/Other.dll": signed,
    });
    for (const root of ["", "S:", "S:\\", "\\", "\\\\?\\S:\\", "\\\\.\\S:\\"]) {
      const found = paths(box.json("verify", `${root}FILES (x86)\\[a]\\*.dll`));
      expect(found).toEqual(["Bad.DLL", "Good.dll"].map((name) => `${root}FILES (x86)\\[a]\\${name}`));
    }
    expect(paths(box.json("verify", "\\\\?\\S:\\APP.*"))).toEqual(["\\\\?\\S:\\app.dll"]);
    expect(paths(box.json("verify", "Files*", "--exclude", "files (X86)\\[A]"))).toEqual(["Files (x86)\\a\\Other.dll"]);
  });

  test.each([["S:A.dll"], ["S:"], ["S:*.dll"]])("%s is in the drive's current folder, and not at its root", (path) => {
    const box = start({ "A.dll": unsigned, "work/A.dll": unfinished }, "work");
    box.ok("sign", path, "--key", "..\\key.snk");
    expect([box.read("A.dll"), box.read("work/A.dll")]).toEqual([unsigned, signed]);
  });
});

describe("paths", () => {
  const start = (files, folder) => onWindows(signingSandbox(unfinished, files), { folder });

  test("an exclusion holds however it and the path are spelled", () => {
    const box = start({ "bin/A.dll": signed, "bin/sub/B.dll": unsigned });
    for (const [path, glob] of [
      ["S:bin", "bin\\sub"],
      ["bin", "s:\\BIN\\sub"],
      ["\\\\?\\S:\\bin", "S:\\bin\\sub"],
    ])
      expect(box.ok("verify", path, "--exclude", glob)).toBe("Passed. 1 file: 1 valid.\n");
  });

  test("one file under several spellings is listed and signed once", () => {
    const spellings = ["app.dll", "APP.DLL", "s:\\App.dll", "\\\\?\\S:\\app.dll", "."];
    const box = start();
    expect(box.json("verify", ...spellings).files).toHaveLength(1);
    expect(box.json("sign", ...spellings, ...KEY).summary).toEqual({ changed: 1 });
  });

  test("--out refuses two names for one place, and knows its own results in any case", () => {
    const box = start({ "x/Sub/Lib.dll": unfinished, "y/sub/lib.dll": unfinished });
    expect(box.sn("sign", "x", "y", ...KEY, "--out", "out")).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/Both x.*and y/),
    });
    expect(box.list()).not.toContain("out");
    for (const out of ["x\\out", "s:\\X\\OUT"])
      expect(box.json("sign", "x", ...KEY, "--out", out).summary).toEqual({ changed: 1 });
  });

  test("--out works twice from a read-only file, into a drive's current folder, and names a missing drive", () => {
    const box = start({ "work/.keep": "" }, "work");
    chmodSync(box.path("app.dll"), 0o444);
    const sign = (out) => box.sn("sign", "\\app.dll", "--key", "\\key.snk", "--out", out);
    expect([sign("S:").status, sign("S:").status, box.read("work/app.dll")]).toEqual([0, 0, signed]);
    expect(sign("Q:\\out")).toMatchObject({ status: 1, stdout: expect.stringContaining("Q:\\out") });
  });

  test("NUL discards, and no file is made that Windows cannot delete, nor a key overwritten by another spelling", () => {
    const box = start();
    const before = box.list();
    for (const path of ["NUL", "nul", "\\\\.\\NUL"]) box.ok("-p", "key.snk", path);
    for (const path of [
      "CON",
      "folder\\",
      "aux.pub",
      "a.pub.",
      "a.pub ",
      "key.snk::$DATA",
      "a?.pub",
      "KEY.SNK",
      "\\\\?\\S:\\key.snk",
    ])
      expect(box.sn("-p", "key.snk", path).status, path).toBe(1);
    expect(box.sn("sign", "app.dll", ...KEY, "--out", "new\\NUL").stdout).toMatch(/keeps the name NUL/);
    expect([box.list(), box.read("key.snk")]).toEqual([before, keyBytes()]);
  });

  test("a disk on which the native realpath fails still works", () => {
    const fail =
      'require("node:fs").realpathSync.native = () => { throw Object.assign(new Error(), { code: "EISDIR", syscall: "realpath" }); };';
    const box = start({ "set/a.dll": unfinished });
    for (const line of ["-R app.dll key.snk", "sign set --key key.snk", "verify \\\\?\\S:\\set app.dll"])
      expect(box.snWith({ preload: fail }, ...line.split(" ")).status, line).toBe(0);
  });

  test.each([
    "Q:",
    "Q:\\a\\*.dll",
    "\\\\?\\",
    "\\\\?\\S:\\",
    "\\\\?\\Q:\\a",
    'a<b>|"',
    "a:b",
    "app.dll\\a",
    "NUL",
    "COM1",
    "...",
    "a".repeat(300),
  ])("%s gets an answer from every command", (path) => expectAnswersFor(start(), path));
});

describe("a file that is held open", () => {
  test.each(["A", "B", "C"])("%s.dll stops its set, which stays as it was", (name) => {
    const names = ["A.dll", "B.dll", "C.dll"];
    const box = onWindows(
      sandbox({ "key.snk": keyBytes(), ...Object.fromEntries(names.map((one) => [`set/${one}`, unfinished])) }),
    );
    expect(box.snWith({ holding: `set\\${name}.dll` }, "sign", "set", ...KEY)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`${name}.dll: The file is in use`),
    });
    expect([box.list("set"), names.map((one) => box.read(`set/${one}`))]).toEqual([names, Array(3).fill(unfinished)]);
  });

  test("for a moment is waited for", () => {
    const scanner = `const fs = require("node:fs"), { renameSync } = fs, held = fs.openSync("app.dll", "r");
      fs.renameSync = (...args) => { try { renameSync(...args); } catch (error) { fs.closeSync(held); console.error("was held"); throw error; } };`;
    const box = onWindows(signingSandbox(unfinished));
    expect(box.snWith({ preload: scanner }, "-R", "app.dll", "key.snk")).toMatchObject({
      status: 0,
      stderr: "was held\n",
    });
    expect(box.read("app.dll")).toEqual(signed);
  });
});

test("a --signer runs through cmd.exe", () => {
  const sign = `const fs = require("node:fs"), { privateEncrypt } = require("node:crypto");
    fs.writeSync(1, privateEncrypt(fs.readFileSync("key.pem"), fs.readFileSync(0)));`;
  const box = onWindows(
    signingSandbox(unfinished, { "tools/sign.cjs": sign, "key.pem": fixture("keys/pair-pkcs8.pem") }),
  );
  box.ok("sign", "app.dll", "--key", "key.pub", "--signer", `${box.nodeExe} tools\\sign.cjs`);
  expect(box.read("app.dll")).toEqual(signed);
});
