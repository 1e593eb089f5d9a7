// What the real SDK publishes. The .NET checker judges the same files where they lie outside the bundle.
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { TOKEN } from "../support/fixtures.js";
import { filesUnder } from "../support/paths.js";
import { projectFile } from "../support/projects.js";
import { fat } from "../support/published.js";
import { signingSandbox, verdicts } from "../support/sandbox.js";
import { attempt, dotnet, oracleOnEach, packageFolder } from "../support/tools.js";

const SIGNED = { SignAssembly: true, AssemblyOriginatorKeyFile: "../key.snk" };
const LIB = '<ItemGroup><ProjectReference Include="../Lib/Lib.csproj" /></ItemGroup>';
const SINGLE_FILE = "-p:PublishSingleFile=true";

/** A signed App, and its project Lib with a satellite. */
function solution({ lib = SIGNED, TargetFramework = "net10.0" } = {}) {
  const box = signingSandbox(undefined, {
    "App/App.csproj": projectFile({ ...SIGNED, TargetFramework, OutputType: "Exe" }, LIB),
    "App/App.cs": "class App { static void Main() => System.Console.Write(Lib.Text()); }",
    "Lib/Lib.csproj": projectFile({ ...lib, TargetFramework }),
    "Lib/Lib.cs": 'public class Lib { public static string Text() => "RAN".ToLower(); }',
    "Lib/Texts.de.resx": '<root><data name="a"><value>b</value></data></root>',
  });
  return { ...box, publish: (out, ...flags) => dotnet(["publish", "App", "-o", out, ...flags], { cwd: box.folder }) };
}

const states = (files, prefix) =>
  Object.fromEntries(
    files.filter(({ path }) => path.startsWith(prefix)).map(({ path, state }) => [path.slice(prefix.length), state]),
  );
const own = (state, lib = state) => ({ "App.dll": state, "Lib.dll": lib, "de/Lib.resources.dll": lib });

test.each([
  ["net10.0", "linux-x64", "App"],
  ["net10.0", "win-x64", "App.exe"],
  ["net10.0", "osx-arm64", "App"],
  ["net5.0", "win-x64", "App.exe"],
])("a single file for %s on %s shows its unsigned library", (TargetFramework, runtime, app) => {
  const box = solution({ lib: {}, TargetFramework });
  box.publish("out", "-r", runtime, "--no-self-contained", SINGLE_FILE);
  const report = box.json("verify", "out");
  expect([report.ok, states(report.files, `out/${app}!`)]).toEqual([false, own("valid", "unsigned")]);
  expect(box.sn("sign", `out/${app}`, "--add", "--key", "key.snk").stdout).toMatch(/single-file app/);
  if (runtime !== "osx-arm64") return;
  box.write("Fat", fat([box.read("out/App")]));
  expect(states(box.json("verify", "Fat").files, "Fat!")).toEqual(own("valid", "unsigned"));
});

test("a self-contained app has the checker's states, as a folder and as a compressed single file, and passes with --own", () => {
  const box = solution();
  box.publish("folder", "-r", "linux-x64", "--self-contained");
  box.publish("single", "-r", "linux-x64", "--self-contained", SINGLE_FILE, "-p:EnableCompressionInSingleFile=true");
  const checked = oracleOnEach("check", filesUnder(box.path("folder"), /\.dll$/), box.folder);
  expect(checked.length).toBeGreaterThan(150);
  for (const prefix of ["folder/", "single/App!"]) {
    const [path] = prefix.split("/");
    const report = box.json("verify", path);
    expect(states(report.files, prefix)).toEqual(states(checked, box.path("folder/")));
    expect(report).toMatchObject({ ok: false, notes: [{ code: "self-contained" }] });
    for (const format of ["text", "github", "junit", "sarif"])
      expect(box.sn("verify", path, "--format", format).stdout).toContain("--own");
    const mine = box.json("verify", path, "--own", "--token", TOKEN);
    expect([mine.ok, states(mine.files, prefix)]).toEqual([true, own("valid")]);
  }
});

test("trimming empties the signatures, the report says so, and sn sign mends an app that then runs", () => {
  const box = solution();
  box.publish("out", "-r", "linux-x64", "--self-contained", "-p:PublishTrimmed=true");
  const { files } = box.json("verify", "out", "--own");
  expect(states(files, "out/")).toMatchObject({ "App.dll": "public-signed", "Lib.dll": "public-signed" });
  expect(files[0].problems[0].message).toMatch(/trimming/);
  box.ok("sign", "out", "--key", "key.snk");
  expect([box.json("verify", "out", "--own").ok, attempt(box.path("out/App"), []).stdout]).toEqual([true, "ran"]);
});

test("a Blazor app's Webcil files have the identities of the assemblies that they were made from", () => {
  const box = solution({ lib: {} });
  const blazor =
    '<ItemGroup><PackageReference Include="Microsoft.AspNetCore.Components.WebAssembly" Version="10.0.12" /></ItemGroup>';
  box.write("App/App.csproj", projectFile(SIGNED, LIB + blazor).replace("Microsoft.NET.Sdk", "$&.BlazorWebAssembly"));
  box.publish("out", "-p:CompressionEnabled=false");
  const { files } = box.json("verify", "out", "--include", "*.wasm");
  const named = (name) => files.find((file) => file.name === name);
  expect([named("App"), named("Lib")]).toMatchObject([{ state: "webcil", token: TOKEN }, { state: "unsigned" }]);
  expect(files.filter(({ name }) => name === null)).toMatchObject([
    { state: "native", path: expect.stringMatching(/dotnet\.native/) },
  ]);

  const linked = oracleOnEach("check", filesUnder(box.path("App/obj/Release/net10.0/linked"), /\.dll$/), box.folder);
  const identity = ({ name, version, token }) => `${name} ${version} ${token}`;
  expect(linked.length).toBeGreaterThan(2);
  expect(files.map(identity)).toEqual(expect.arrayContaining(linked.map(identity)));
});

test("the Linux and macOS libraries that a real package names .dll are native", () => {
  const folder = packageFolder("Stub.System.Data.SQLite.Core.NetStandard");
  const archive = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(".nupkg")),
  );
  const box = signingSandbox();
  const interop = box.json("inspect", archive).files.filter(({ path }) => basename(path) === "SQLite.Interop.dll");
  expect(interop.map(({ state, platform }) => `${state} ${platform}`)).toEqual([
    "native x64 (ELF)",
    "native x64 (Mach-O)",
    "native x64",
    "native x86",
  ]);
  expect(Object.values(verdicts(box.json("verify", archive))).flat()).toEqual([]);
});
