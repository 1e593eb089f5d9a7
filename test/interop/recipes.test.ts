import { chmodSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { fixture, keyBytes, TOKEN } from "../support/fixtures.js";
import { ROOT, SN } from "../support/paths.js";
import { withoutSignature } from "../support/pe-map.js";
import { projectFile } from "../support/projects.js";
import { signingSandbox, verdicts } from "../support/sandbox.js";
import { dotnet, oracleOnEach, packageFolder, run } from "../support/tools.js";

const RECIPES = readFileSync(join(ROOT, "docs/recipes.md"), "utf8");
const recipe = (holding) =>
  RECIPES.split("```")
    .find((block, index) => index % 2 === 1 && block.includes(holding))
    .replace(/^\w+\n/, "");
const SIGNING_KEY = keyBytes().toString("base64");

const resx = (text) => `<root><data name="greeting"><value>${text}</value></data></root>`;
const LIBRARY = `public static class Greeter { public static string German() =>
  new System.Resources.ResourceManager("Greeter.Texts", typeof(Greeter).Assembly).GetString("greeting", new System.Globalization.CultureInfo("de")); }`;

/** A library for two targets, with a satellite, where `sn` is installed. */
function project(mode) {
  const properties = {
    TargetFrameworks: "net10.0;net48",
    SignAssembly: true,
    [mode]: true,
    AssemblyOriginatorKeyFile: "$(MSBuildProjectDirectory)/key.pub",
  };
  const box = signingSandbox(withoutSignature(fixture("signed.dll")), {
    "Greeter.csproj": projectFile(properties),
    "Greeter.cs": LIBRARY,
    "Texts.resx": resx("Hello"),
    "Texts.de.resx": resx("Hallo"),
    "package.json": "{}",
    "node_modules/.bin/sn": `#!/bin/sh\nexec "${process.execPath}" "${SN}" "$@"\n`,
  });
  chmodSync(box.path("node_modules/.bin/sn"), 0o755);
  const env = {
    ...process.env,
    PATH: box.path("node_modules/.bin") + delimiter + process.env.PATH,
    UseSharedCompilation: "false",
    MSBUILDDISABLENODEREUSE: "1",
  };
  return {
    ...box,
    shell: (script, more = {}) => run("sh", ["-ec", script], { cwd: box.folder, env: { ...env, ...more } }),
  };
}

test("the GitHub job mends a public-signed package, which is then restored and run", () => {
  const box = project("PublicSign");
  const [pack, sign, verify] = [...recipe("runs-on").matchAll(/- run: (?!npm ci)(.*)/g)].map((match) => match[1]);
  box.shell(pack);
  const entries = ["net10.0", "net48"].flatMap((target) => [
    `${target}/Greeter.dll`,
    `${target}/de/Greeter.resources.dll`,
  ]);
  expect(verdicts(box.json("verify", "artifacts"))).toEqual(
    Object.fromEntries(entries.map((entry) => [`artifacts/Greeter.1.0.0.nupkg!lib/${entry}`, ["public-signed"]])),
  );
  box.shell(sign, { SIGNING_KEY });
  expect(box.shell(verify)).toBe("Passed. 4 files: 4 valid.\n");

  const user = signingSandbox();
  user.write(
    "User.csproj",
    projectFile(
      { OutputType: "Exe", UseAppHost: false },
      '<ItemGroup><PackageReference Include="Greeter" Version="1.0.0" /></ItemGroup>',
    ),
  );
  user.write("Program.cs", "System.Console.Write(Greeter.German());");
  dotnet(["restore", "--source", box.path("artifacts"), "--packages", user.path("packages")], { cwd: user.folder });
  dotnet(["build", "--no-restore", "-o", "out"], { cwd: user.folder });
  expect(dotnet([user.path("out/User.dll")])).toBe("Hallo");
  const restored = entries.map((entry) => user.path(`packages/greeter/1.0.0/lib/${entry}`));
  expect(oracleOnEach("check", restored, user.folder)).toMatchObject(Array(4).fill({ state: "valid", token: TOKEN }));
});

test.each(["PublicSign", "DelaySign"])("the MSBuild target finishes a build with %s", (mode) => {
  const box = project(mode);
  box.write("Directory.Build.targets", recipe("FinishStrongName"));
  box.shell("dotnet pack --output artifacts");
  expect(box.json("verify", "artifacts").summary).toEqual({ [mode.replace("Sign", "-signed").toLowerCase()]: 4 });
  const log = box.shell("dotnet pack --output artifacts -bl -v:diag", { SIGNING_KEY });
  expect(box.ok("verify", "artifacts", "bin", "--token", TOKEN)).toBe("Passed. 8 files: 8 valid.\n");
  for (const text of [log, gunzipSync(box.read("msbuild.binlog"))])
    expect([text.includes("env:SIGNING_KEY"), text.includes(SIGNING_KEY.slice(-80))]).toEqual([true, false]);
});

test("the MSBuild target leaves alone a project that does not sign, or signs with a pair of its own", () => {
  const box = project("DelaySign");
  box.write("Directory.Build.targets", recipe("FinishStrongName"));
  for (const [properties, state] of [
    [{}, "unsigned"],
    [{ SignAssembly: true, AssemblyOriginatorKeyFile: "other.snk" }, "valid"],
  ]) {
    box.write("Greeter.csproj", projectFile(properties));
    box.shell("dotnet build --no-incremental --output out", { SIGNING_KEY });
    expect(box.json("verify", "out").summary).toEqual({ [state]: 2 });
  }
});

test("the target for single files signs what trimming has rewritten", () => {
  const box = project("PublicSign");
  const single = { OutputType: "Exe", PublishSingleFile: true, PublishTrimmed: true };
  box.write("Greeter.csproj", projectFile({ ...single, SignAssembly: true, AssemblyOriginatorKeyFile: "key.snk" }));
  box.write("Program.cs", "System.Console.Write(Greeter.German());");
  box.write("Directory.Build.targets", recipe("SignBeforeBundling"));
  expect(box.shell("dotnet publish -r linux-x64 -o out >&2; out/Greeter", { SIGNING_KEY })).toBe("Hallo");
  expect(box.json("verify", "out", "--own", "--token", TOKEN)).toMatchObject({ ok: true, summary: { valid: 2 } });
});

test("a key in SoftHSM signs to the bytes that the key file gives", () => {
  const box = project("DelaySign");
  box.write("softhsm.conf", `directories.tokendir = ${box.path("tokens")}\n`);
  box.write("tokens/.keep", "");
  box.write("key.pem", fixture("keys/pair-pkcs8.pem"));
  const env = { SOFTHSM2_CONF: box.path("softhsm.conf"), MODULE: "/usr/lib/softhsm/libsofthsm2.so", PIN: "1234" };
  box.shell("softhsm2-util --init-token --free --label test --so-pin 0000 --pin $PIN", env);
  box.shell("softhsm2-util --import key.pem --token test --label key --id 01 --pin $PIN", env);
  const before = box.read("app.dll");
  expect(() => box.shell(recipe("pkcs11-tool"), { ...env, PIN: "wrong" })).toThrow(/signer command ended/);
  expect(box.read("app.dll")).toEqual(before);
  box.shell(`rm hsm.*\n${recipe("pkcs11-tool")}`, env);
  expect(box.read("app.dll")).toEqual(fixture("signed.dll"));
});

test("a download is checked by its token", () => {
  const box = project("DelaySign");
  const name = "newtonsoft.json.13.0.3.nupkg";
  symlinkSync(join(packageFolder("Newtonsoft.Json"), name), box.path(name));
  expect(box.shell(recipe(name))).toMatch(/^Passed/);
});
