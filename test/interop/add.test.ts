import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fixture, TOKEN } from "../support/fixtures.js";
import { fixturePath } from "../support/paths.js";
import { mapOf } from "../support/pe-map.js";
import { buildProgram } from "../support/program.js";
import { projectFile } from "../support/projects.js";
import { expectOnlyIntendedChanges } from "../support/rewritten.js";
import { PROGRAM, programSandbox, signingSandbox } from "../support/sandbox.js";
import { attempt, csc, dotnet, oracle, packageFolder, run } from "../support/tools.js";

const RUNTIME_CONFIG = '{"runtimeOptions":{"framework":{"name":"Microsoft.NETCore.App","version":"10.0.0"}}}';

/** Signs the files into out/, and holds each against its original. */
function addName(box, names, ...flags) {
  box.ok("sign", ...names, "--add", "--key", "key.snk", "--out", "out", ...flags);
  expectOnlyIntendedChanges(
    names.map((name) => [box.path(name), box.path(`out/${name}`)]),
    TOKEN,
    box.folder,
  );
}

function runEverywhere(box, name) {
  box.write(name.replace(/exe$/, "runtimeconfig.json"), RUNTIME_CONFIG);
  return [run("mono", ["--debug", box.path(name)]), dotnet([box.path(name)])];
}

test.each(["portable", "embedded"])("a program with %s PDBs prints the same, on Mono and on dotnet", (debug) => {
  const box = signingSandbox();
  buildProgram(box.path("old"), debug);
  cpSync(box.path("old"), box.path("new"), { recursive: true });
  box.ok("sign", "new", "--add", "--key", "key.snk");
  expectOnlyIntendedChanges(
    PROGRAM.map((name) => [box.path(`old/${name}`), box.path(`new/${name}`)]),
    TOKEN,
    box.folder,
  );

  const before = runEverywhere(box, "old/App.exe");
  const output = (line) =>
    expect.stringMatching(`secret\nHello Hallo\nfirst line\nsecond line\nline ${line}\n.*PublicKeyToken=null\n$`);
  // Mono 6.8 cannot read an embedded PDB at all.
  expect(before).toEqual([output(debug === "embedded" ? 0 : 47), output(47)]);
  expect(runEverywhere(box, "new/App.exe")).toEqual(before.map((text) => text.replace(/null\n$/, `${TOKEN}\n`)));
  for (const library of PROGRAM.slice(1)) {
    expect(run("gacutil", ["-i", box.path(`new/${library}`), "-root", box.path("gac")])).toContain("Installed");
  }
  const typed = oracle("resources", box.path("old/App.exe")).map((entry) => ({
    ...entry,
    type: entry.type.replace("=null", `=${TOKEN}`),
  }));
  expect(oracle("resources", box.path("new/App.exe"))).toEqual(typed);
});

test("real unsigned packages are signed, and a strong-named project builds against them and runs", () => {
  const names = ["Flurl", "Flurl.Http", "Pluralize.NET.Core", "Fastenshtein", "Hashids.net", "Slugify.Core", "Sprache"];
  const references = names.map((name) => `<Reference Include="signed/${name}.dll" />`).join("");
  // The SDK raises CS8002 only for the .NET Framework.
  const properties = {
    OutputType: "Exe",
    TargetFramework: "net48",
    LangVersion: "latest",
    WarningsAsErrors: "CS8002",
    SignAssembly: true,
    AssemblyOriginatorKeyFile: "other.snk",
  };
  const box = signingSandbox(undefined, {
    "User.csproj": projectFile(properties, `<ItemGroup>${references}</ItemGroup>`),
    "Program.cs": `using Flurl; using Flurl.Http; using Sprache;
      System.Console.Write(string.Join(" ", "http://a".AppendPathSegment("b").WithHeader("c", "d").Url,
        new Pluralize.NET.Core.Pluralizer().Pluralize("key"), Fastenshtein.Levenshtein.Distance("kitten", "sitting"),
        new HashidsNet.Hashids("this is my salt").Encode(12345), new Slugify.SlugHelper().GenerateSlug("A b"), Parse.Number.Parse("42")));`,
  });
  for (const name of names) {
    const lib = join(packageFolder(name), "lib");
    const target = readdirSync(lib).findLast((folder) => /^net(standard(1|2.0)|4)/.test(folder));
    cpSync(join(lib, target, `${name}.dll`), box.path(`signed/${name}.dll`));
  }
  const build = () => dotnet(["build", "-o", "out"], { cwd: box.folder });
  expect(build).toThrow(/CS8002/);
  box.ok("sign", "signed", "--add", "--key", "key.snk");
  expect(build()).not.toContain("CS8002");
  box.write("out/User.runtimeconfig.json", RUNTIME_CONFIG);
  expect(dotnet([box.path("out/User.exe")])).toBe("http://a/b keys 3 NkK9 a-b 42");
  expect(box.ok("verify", "out", "--references")).toContain("8 valid");
});

describe("unusual files", () => {
  function compiled(source, ...options) {
    const box = signingSandbox(undefined, {
      "A.cs": `${source} class P { static void Main() => System.Console.Write("ran"); }`,
    });
    csc([...options, "A.cs"], { cwd: box.folder });
    addName(box, ["A.exe"]);
    expect(runEverywhere(box, "out/A.exe")).toEqual(["ran", "ran"]);
    return [box.read("A.exe"), box.read("out/A.exe")];
  }

  test("a blob heap that passes 64 KiB gets wide indexes", () => {
    const heapSizes = (file) => file[mapOf(file).metadata + file.readUInt32LE(file.indexOf("#~") - 8) + 6];
    const files = compiled(`[System.Obsolete("${"x".repeat(65_250)}")] class A { }`);
    expect(files.map(heapSizes)).toEqual([0, 4]);
  });

  test("full headers grow", () => {
    const files = compiled("", "-debug:embedded");
    expect(files.map((file) => mapOf(file).sections[0].offset)).toEqual([512, 1024]);
  });

  test("PE32+ stays PE32+", () => {
    const [, result] = compiled("", "-platform:x64");
    expect(result.readUInt16LE(mapOf(result).nt + 24)).toBe(0x20b);
  });

  test("C++/CLI keeps every byte of its native code", () => {
    const box = signingSandbox();
    cpSync(join(packageFolder("SharpSvn"), "runtimes/win-x64/lib/net46"), box.folder, { recursive: true });
    const [{ token, manifest }] = box.json("inspect", "SharpSvn.dll").files;
    addName(box, ["SharpSvn.dll"], "--replace-key", token, "--strip-signatures");
    const code = (name) => {
      const { offset, size } = mapOf(box.read(name)).sections[0];
      return box.read(name).subarray(offset, offset + size);
    };
    expect([
      manifest.mixedMode,
      code("SharpSvn.dll").length > 1e6,
      code("out/SharpSvn.dll").equals(code("SharpSvn.dll")),
    ]).toEqual([true, true, true]);
  });

  test("real ReadyToRun is refused with the reason", () => {
    const box = signingSandbox();
    const path = dotnet(["--list-runtimes"])
      .match(/NETCore.App (\S+) \[(.*)\]/)
      .slice(1)
      .reverse()
      .join("/");
    expect(
      box.sn(
        "sign",
        `${path}/System.Linq.dll`,
        "--add",
        "--key",
        "key.snk",
        "--replace-key",
        "b03f5f7f11d50a3a",
        "--out",
        "out",
      ).stdout,
    ).toMatch(/ReadyToRun image/);
  });
});

describe("BAML, read back by ILSpy", () => {
  function xaml(box, name, resource) {
    const ilspy = join(packageFolder("ilspycmd"), "tools/net10.0/any/ilspycmd.dll");
    const frameworks = join(
      packageFolder("Microsoft.NETFramework.ReferenceAssemblies.net48"),
      "build/.NETFramework/v4.8",
    );
    return dotnet([ilspy, "--disable-updatecheck", "-r", frameworks, "--resource", resource, box.path(name)]);
  }

  function expectSameXaml(box, name, resource) {
    const before = xaml(box, name, resource);
    expect(before).toContain("clr-namespace:");
    expect(xaml(box, `out/${name}`, resource)).toBe(before);
    const names = (file) =>
      oracle("resources", box.path(file)).flatMap(({ data }) => atob(data).match(/PublicKeyToken=\w+/g) ?? []);
    expect(names(name)).toContain("PublicKeyToken=null");
    expect(names(`out/${name}`)).toEqual(names(name).map((text) => text.replace("null", TOKEN)));
  }

  test("of Markdig.Wpf", () => {
    const box = signingSandbox();
    cpSync(join(packageFolder("Markdig.Wpf"), "lib/net452/Markdig.Wpf.dll"), box.path("Markdig.Wpf.dll"));
    addName(box, ["Markdig.Wpf.dll"]);
    expectSameXaml(box, "Markdig.Wpf.dll", "Markdig.Wpf.g.resources/themes/generic.baml");
  });

  test("with deferred content, and a second entry that moves", () => {
    const box = programSandbox({ "Wpf.dll": fixture("program/Wpf.dll") });
    addName(box, ["Wpf.dll", "Library.dll"]);
    for (const page of ["first", "second"]) expectSameXaml(box, "Wpf.dll", `Wpf.g.resources/${page}.baml`);
  });
});

test("Moq and NSubstitute still mock a library's internal types", () => {
  const references = `<ItemGroup><ProjectReference Include="../Lib/Lib.csproj" />
    <PackageReference Include="Moq" Version="4.20.72" /><PackageReference Include="NSubstitute" Version="5.3.0" /></ItemGroup>`;
  const friends = ["Tests", "DynamicProxyGenAssembly2"].map((name) => `<InternalsVisibleTo Include="${name}" />`);
  const box = signingSandbox(undefined, {
    "Lib/Lib.csproj": projectFile({}, `<ItemGroup>${friends.join("")}</ItemGroup>`),
    "Lib/Lib.cs": "internal interface ISecret { int Number(); }",
    "Tests/Tests.csproj": projectFile({ OutputType: "Exe" }, references),
    "Tests/Tests.cs": `var substitute = NSubstitute.Substitute.For<ISecret>();
      System.Console.Write(Moq.Mock.Of<ISecret>(secret => secret.Number() == 7).Number() + substitute.Number());`,
  });
  dotnet(["build", "Tests", "-o", "out"], { cwd: box.folder });
  box.ok("sign", "out", "--add", "--key", "key.snk");
  expect([box.json("verify", "out", "--own", "--token", TOKEN).ok, dotnet([box.path("out/Tests.dll")])]).toEqual([
    true,
    "7",
  ]);
});

test("the redirect that a warning names is the one that Mono's strict loader then needs", () => {
  const box = signingSandbox(undefined, {
    "App.cs": "class App { static void Main() => new Versioned(); }",
    "app/Versioned.dll": fixture("versions/2/Versioned.dll"),
  });
  csc(["-out:app/App.exe", `-reference:${fixturePath("versions/1/Versioned.dll")}`, "App.cs"], { cwd: box.folder });
  const runs = () => attempt("mono", ["--assembly-loader=strict", box.path("app/App.exe")]).status === 0;
  expect(runs()).toBe(true);
  const [, from, to] = /redirect from (\S+) to (\S+)\./.exec(box.ok("sign", "app", "--add", "--key", "key.snk"));
  expect(runs()).toBe(false);
  box.write(
    "app/App.exe.config",
    `<configuration><runtime><assemblyBinding xmlns="urn:schemas-microsoft-com:asm.v1"><dependentAssembly>
      <assemblyIdentity name="Versioned" publicKeyToken="${TOKEN}" culture="neutral" />
      <bindingRedirect oldVersion="${from}" newVersion="${to}" />
    </dependentAssembly></assemblyBinding></runtime></configuration>`,
  );
  expect(runs()).toBe(true);
});
