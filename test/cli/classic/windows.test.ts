import { chmodSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { decodeRegFile } from "../../../src/node/windows/reg-file.js";
import { fixture, hex, TOKEN } from "../../support/fixtures.js";
import { failure, sandbox, signingSandbox, success } from "../../support/sandbox.js";

test("-Vk writes the entry for both registry views", () => {
  const box = signingSandbox();
  const name = `Sample,${TOKEN.toUpperCase()}`;
  expect(box.sn("-Vk", "a.reg", "app.dll", "a,é", "key.pub")).toEqual(
    success(`Verification entry for assembly '${name}' written to a.reg`),
  );
  const section = (view) => [
    `[HKEY_LOCAL_MACHINE\\Software\\${view}Microsoft\\StrongName\\Verification\\${name}]`,
    '"UserList"=hex(7):61,00,00,00,e9,00,00,00,00,00',
    `"TestPublicKey"="${hex(fixture("test-1024.pub"))}"`,
    "",
  ];
  const lines = ["\ufeffWindows Registry Editor Version 5.00", "", ...section(""), ...section("Wow6432Node\\"), ""];
  expect(box.read("a.reg").toString("utf16le")).toBe(lines.join("\r\n"));
});

test("a name cannot add a line to a .reg file", () => {
  expect(sandbox().sn("-Vk", "a.reg", `a]\n[b,${TOKEN}`)).toEqual(failure(/registry cannot hold/, /another name/));
});

test("an export is read, with its continued lines and escapes", () => {
  const text =
    '\ufeffWindows Registry Editor Version 5.00\r\n\r\n[A\\b]]\r\n"L"=hex(7):61,00,\\\r\n  00,00,62,00,00,00,00,00\r\n"S"="x\\\\\\"y"\r\n"N"=dword:00000010\r\n';
  expect(decodeRegFile(Buffer.from(text, "utf16le"))).toEqual([
    { path: "A\\b]", values: new Map(Object.entries({ l: ["a", "b"], s: 'x\\"y', n: 16 })) },
  ]);
});

describe.skipIf(process.platform === "win32")("away from Windows", () => {
  test("a bare -c succeeds", () => {
    expect(sandbox().sn("-c")).toEqual(success("Default CSP reset"));
  });

  test.each([
    [["-c", "My CSP"], /sn sign --signer/],
    [["-Pb"], /sn verify/],
    [["-Pb", "n"], /sn verify/],
  ])("%j says why not, and what to use", (args, fix) => {
    expect(sandbox().sn(...args)).toEqual(failure(/Only .*Windows/, fix));
  });
});

test.skipIf(process.platform === "win32")("a reg.exe that refuses is reported, not taken for an empty list", () => {
  const box = signingSandbox(undefined, {
    "as-windows.cjs": 'Object.defineProperty(process, "platform", { value: "win32" });',
    "System32/reg.exe": "#!/bin/sh\nexit 1\n",
  });
  chmodSync(box.path("System32/reg.exe"), 0o755);
  const env = { SystemRoot: box.folder, TEMP: box.folder };
  const sn = (...args) => box.snWith({ env, node: ["--require", box.path("as-windows.cjs")] }, ...args);
  expect(sn("-Vl")).toEqual(failure(/could not read/, /policy/));
  expect(sn("-Vr", "app.dll")).toEqual(failure(/could not change/, /administrator/));
});
