// The command is told that it runs on Windows, and Wine's reg.exe stands in for Microsoft's.
import { chmodSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { fixture, hex, TOKEN } from "../support/fixtures.js";
import { failure, signingSandbox, success } from "../support/sandbox.js";
import { attempt, run } from "../support/tools.js";

const VIEWS = ["HKLM\\Software\\Microsoft", "HKLM\\Software\\Wow6432Node\\Microsoft"];
const NAME = `Sample,${TOKEN.toUpperCase()}`;

function onWindows(regExe = 'exec wine reg "$@"') {
  const box = signingSandbox(undefined, {
    "as-windows.cjs": 'Object.defineProperty(process, "platform", { value: "win32" });',
    "System32/reg.exe": `#!/bin/sh\n${regExe}\n`,
  });
  chmodSync(box.path("System32/reg.exe"), 0o755);
  const env = {
    PATH: process.env.PATH,
    LANG: "C.UTF-8",
    WINEPREFIX: box.home,
    WINEDEBUG: "-all",
    SystemRoot: box.folder,
    TEMP: box.folder,
  };
  onTestFinished(() => attempt("wineserver", ["--kill"], { env }));
  return {
    sn: (...args) => box.snWith({ env, node: ["--require", box.path("as-windows.cjs")] }, ...args),
    reg: (...args) => attempt("wine", ["reg", ...args], { env, cwd: box.folder }).stdout,
    boot: () =>
      run("sh", ["-c", "mkdir $WINEPREFIX; wineserver --persistent; wineboot --init"], { env, stdio: "ignore" }),
  };
}

test("the skip list and the settings go to both views of the registry", () => {
  const { sn, reg, boot } = onWindows();
  const inBothViews = (key) => VIEWS.map((view) => reg("query", `${view}\\${key}`, "/s"));
  const twice = (pattern) => Array(2).fill(expect.stringMatching(pattern));
  const testKey = hex(fixture("test-1024.pub"));
  boot();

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

test("a reg.exe that refuses is reported, not taken for an empty list", () => {
  const { sn } = onWindows("exit 1");
  expect(sn("-Vl")).toEqual(failure(/could not read/, /policy/));
  expect(sn("-Vr", "app.dll")).toEqual(failure(/could not change/, /administrator/));
});
