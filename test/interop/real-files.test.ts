import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { verifyAssembly } from "../../src/index.js";
import { verifyFile } from "../../src/node/index.js";
import { flipped } from "../support/fixtures.js";
import { filesUnder } from "../support/paths.js";
import { mapOf } from "../support/pe-map.js";
import { sandbox, scratchFolder, success } from "../support/sandbox.js";
import { dotnetRoot, MONO_FOLDER, oracleOnEach, packageFolder } from "../support/tools.js";

const FRAMEWORK = "Microsoft.NETFramework.ReferenceAssemblies.net48";

test.each([
  ["Newtonsoft.Json", "30ad4fe6b2a6aeed"],
  ["System.Memory", "cc7b13ffcd2ddd51"],
  ["NUnit", "2638cd05610744eb"],
  ["Microsoft.AspNet.Razor", "31bf3856ad364e35"],
  ["System.Security.Cryptography.Pkcs", "b03f5f7f11d50a3a"],
])("%s is valid, and not with a bit flipped in any section", (name, token) => {
  const paths = filesUnder(join(packageFolder(name), "lib"), /\.dll$/);
  expect(paths.length).toBeGreaterThan(0);
  for (const path of paths) {
    const file = readFileSync(path);
    expect(sandbox().sn("-vf", path)).toMatchObject({ status: 0 });
    expect(verifyAssembly(file)).toMatchObject({ state: "valid", token });
    for (const { offset, size } of mapOf(file).sections) {
      for (const at of [offset, offset + size - 1]) expect(verifyAssembly(flipped(file, at)).state).toBe("invalid");
      expect(verifyAssembly(flipped(file, offset + size / 2)).ok).toBe(false);
    }
  }
});

test("a published key is pointed out", () => {
  const [path] = filesUnder(join(packageFolder("System.Memory"), "lib"), /\.dll$/);
  expect(sandbox().sn("-q", "-vf", path)).toEqual({ ...success(), stderr: expect.stringContaining("is published") });
});

test("the .NET Framework's mscorlib is valid under the ECMA key", () => {
  const [path] = filesUnder(packageFolder(FRAMEWORK), /^mscorlib\.dll$/);
  expect(verifyAssembly(readFileSync(path))).toMatchObject({ state: "valid", token: "b77a5c561934e089" });
});

test.each([
  ["the .NET SDK", dotnetRoot],
  ["Mono", () => MONO_FOLDER],
  ["the .NET Framework", () => packageFolder(FRAMEWORK)],
])("every file of %s gets the state that the .NET checker gives", async (_, folder) => {
  const checked = oracleOnEach("check", filesUnder(folder(), /\.(dll|exe)$/i), scratchFolder());
  expect(checked.length).toBeGreaterThan(200);
  for (const { path, readyToRun, ...expected } of checked) {
    const result = await verifyFile(path);
    expect(result, path).toMatchObject(expected);
    if (result.state === "invalid" && readyToRun) expect(result.problems[0].code).toBe("ready-to-run");
  }
});
