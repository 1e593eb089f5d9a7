// StrongName.Build, installed from a local feed. The builds are slow, so each test follows one repository through several.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { FACTS, fixture, TOKEN } from "../support/fixtures.js";
import { greeter, items, resx, SIGNING_KEY, signing, useBuildPackage } from "../support/msbuild.js";
import { PASSWORD } from "../support/password.js";
import { filesUnder } from "../support/paths.js";
import { projectFile } from "../support/projects.js";
import { attempt, MONO_SN, oracleOnEach, run } from "../support/tools.js";
import { zipOf } from "../support/zip.js";

const { shared, repository } = useBuildPackage();

const library = (name, properties, body) => ({
  [`${name}/${name}.csproj`]: projectFile(properties, body),
  [`${name}/${name}.cs`]: greeter(name),
  [`${name}/Texts.resx`]: resx("Hello"),
  [`${name}/Texts.de.resx`]: resx("Hallo"),
});
const solution = (...names) =>
  `<Solution>${names.map((name) => `<Project Path="${name}/${name}.csproj" />`).join("")}</Solution>`;
const uses = (name) => `<ProjectReference Include="../${name}/${name}.csproj" />`;
/** -o makes a full path, and the SDK cannot publish to one that has a quote. */
const into = (folder) => `-p:PublishDir=../${folder}/`;
const allValid = (count) => Array(count).fill({ state: "valid", token: TOKEN });

test("StrongNameKey finishes what a fork's build has left, with or without a new build, and logs no secret", () => {
  const repo = repository({
    "All.slnx": solution("Greeter", "App", "Plain", "Own"),
    ...library("Greeter", { TargetFrameworks: "net10.0;net472", ...signing("PublicSign") }),
    "App/App.csproj": projectFile(
      { OutputType: "Exe", IsPackable: false, ...signing("DelaySign") },
      items(uses("Greeter")),
    ),
    "App/App.cs": "System.Console.Write(Greeter.German());",
    "Plain/Plain.csproj": projectFile({}),
    "Own/Own.csproj": projectFile({ IsPackable: false, ...signing(undefined, "other.snk") }),
  });
  const NUPKG = "out/Greeter.1.0.0.nupkg";

  const fork = repo.tryDotnet("pack -c Debug -o out -m:2", { SIGNING_KEY: "" });
  expect(fork, fork.log).toMatchObject({ status: 0, codes: ["warning SN1001"], started: ["verify"] });
  expect(fork.log).toContain("The variable SIGNING_KEY is empty");
  expect(fork.log).toContain(`${repo.path(NUPKG)} : warning SN1001:`);
  expect(repo.dotnet("build --no-restore -m:2").started).toEqual([]);
  expect(repo.states(NUPKG, "App/bin")).toEqual({ "delay-signed": 1, "public-signed": 6 });

  const otherKey = repo.tryDotnet("build App --no-restore --no-dependencies -p:StrongNameKey=../other.snk");
  expect(otherKey, otherKey.log).toMatchObject({ status: 1, codes: ["error SN2003"] });

  repo.dotnet(`publish App -c Debug --no-build ${into("published")}`, { SIGNING_KEY });
  expect(oracleOnEach("check", filesUnder(repo.path("published"), /\.dll$/), repo.path(""))).toMatchObject(allValid(3));
  expect(run(repo.path("published/App"), [])).toBe("Hallo");
  const pack = "pack Greeter -c Debug --no-build -o out -p:StrongNameVerify=error";
  repo.dotnet(`${pack} -p:StrongNameToken=${TOKEN}`, { SIGNING_KEY });
  expect(repo.states(NUPKG)).toEqual({ valid: 4 });
  const pinned = repo.tryDotnet(`${pack} -p:StrongNameToken=${FACTS.tokens["other-1024"]}`, { SIGNING_KEY });
  expect(pinned, pinned.log).toMatchObject({ status: 1, codes: ["error SN1007"], started: ["verify"] });

  const locked = { SIGNING_KEY: fixture("keys/locked-aes.pfx").toString("base64"), SN_PASSWORD: PASSWORD };
  const { log, started } = repo.dotnet("build --no-restore -m:2 -bl -v:diag", locked);
  expect(started).toEqual(["sign", "sign"]);
  for (const text of [log, gunzipSync(readFileSync(repo.path("msbuild.binlog")))]) {
    const sought = ["env:SIGNING_KEY", locked.SIGNING_KEY.slice(400, 440), PASSWORD];
    expect(sought.map((part) => text.includes(part))).toEqual([true, false, false]);
  }
  expect(repo.states("Greeter/bin", "App/bin", "--token", TOKEN)).toEqual({ valid: 7 });
  expect(repo.states("Plain/bin", "Own/bin")).toEqual({ unsigned: 1, valid: 1 });

  const times = repo.times();
  expect(repo.dotnet("build --no-restore -m:2", { SIGNING_KEY }).started).toEqual([]);
  expect(repo.times()).toEqual(times);
});

test("a new build is signed once, checked once, and signed again after trimming, its references too", () => {
  const weaver = `<Target Name="Weave" AfterTargets="AfterCompile" Inputs="@(IntermediateAssembly)" Outputs="obj/woven.config">
    <Touch Files="obj/woven.config" AlwaysCreate="true" /></Target>`;
  const properties = {
    OutputType: "Exe",
    GeneratePackageOnBuild: true,
    NoWarn: "IL2104",
    StrongNameVerify: "error",
    StrongNameReferences: true,
    ...signing("DelaySign"),
  };
  const repo = repository(
    {
      ...library("Greeter", properties, weaver + items('<PackageReference Include="Flurl" Version="4.0.0" />')),
      "Greeter/Main.cs": "System.Console.Write(new Flurl.Url(Greeter.German()).Path);",
    },
    "a repo",
  );
  expect(repo.dotnet("build Greeter", { SIGNING_KEY }).started).toEqual(["sign", "sign", "verify"]);
  const times = repo.times();
  expect(repo.dotnet("build Greeter --no-restore", { SIGNING_KEY }).started).toEqual([]);
  expect(repo.times()).toEqual(times);

  repo.dotnet("publish Greeter -c Debug -r linux-x64 -o out -p:PublishTrimmed=true -p:PublishSingleFile=true", {
    SIGNING_KEY,
  });
  expect(run(repo.path("out/Greeter"), [])).toBe("Hallo");
  expect(repo.states("out", "--include", "{Greeter,Flurl}*.dll")).toMatchObject({ valid: 3 });
});

test("a project that signs for one framework is checked, and an app that does not sign keeps its libraries signed", () => {
  const forOne = `<PropertyGroup Condition="'$(TargetFramework)' == 'net10.0'"><SignAssembly>true</SignAssembly><PublicSign>true</PublicSign></PropertyGroup>`;
  const properties = { TargetFrameworks: "net10.0;net472", AssemblyOriginatorKeyFile: "../key.pub" };
  const repo = repository(
    {
      ...library("Greeter", properties, forOne),
      "App/App.csproj": projectFile(
        { OutputType: "Exe", PublishTrimmed: true, NoWarn: "IL2104" },
        items(uses("Greeter")),
      ),
      "App/App.cs": "System.Console.Write(Greeter.German());",
    },
    "a repo",
  );
  const fork = repo.tryDotnet("pack Greeter -c Debug -p:StrongNameVerify=error -p:StrongNameAllow=unsigned");
  expect(fork, fork.log).toMatchObject({ status: 1, codes: ["error SN1001"] });
  repo.dotnet("publish App -c Debug -r linux-x64 -o out", { SIGNING_KEY });
  expect(repo.states("out/Greeter.dll", "out/App.dll")).toEqual({ valid: 1, unsigned: 1 });
});

test("mistakes are errors with codes, which never repeat a key", () => {
  const repo = repository({ "Lib/Lib.csproj": projectFile(signing("PublicSign")) });
  const locked = { SIGNING_KEY: fixture("keys/locked-aes.pfx").toString("base64"), SN_PASSWORD: "wrong" };
  expect(repo.tryDotnet("build Lib", locked)).toMatchObject({ status: 1, codes: ["error SN2002"] });
  const finish = (env, ...properties) =>
    repo.tryDotnet(["msbuild Lib -t:StrongNameFinish -v:n", ...properties.map((text) => `-p:${text}`)], env);

  const pasted = finish({}, `StrongNameKey=${SIGNING_KEY}`);
  expect([pasted.codes, pasted.log.includes(SIGNING_KEY.slice(-80))]).toEqual([["error SN4002"], false]);
  expect(finish({ SIGNING_KEY }, "StrongNameCommand=absent").codes).toEqual(["error SN4001"]);
  expect(finish({ SIGNING_KEY }, "StrongNameCommand=false").codes).toEqual(["error SN4004"]);

  repo.write("password.txt", PASSWORD);
  const command = `StrongNameCommand=node ${join(import.meta.dirname, "../../bin/sn.cjs")}`;
  const logged = finish(
    { DOTNET_KEY: locked.SIGNING_KEY },
    "StrongNameKey=env:DOTNET_KEY",
    "StrongNamePasswordFile=../password.txt",
    command,
  );
  expect(logged, logged.log).toMatchObject({ status: 0, codes: ["warning SN4003"] });
  expect(repo.states("Lib/obj/Debug/net10.0/Lib.dll")).toEqual({ valid: 1 });
});

test("StrongNameReferences names packages, files, projects, their references and their satellites", () => {
  const nuspec =
    "<package><metadata><id>Local.Texts</id><version>1.0.0</version><authors>a</authors><description>a</description></metadata></package>";
  const packaged = ["ref/net472/Library.dll", "lib/net472/Library.dll", "lib/net472/de/Library.resources.dll"];
  const repo = repository({
    "feed/Local.Texts.1.0.0.nupkg": zipOf({
      "Local.Texts.nuspec": nuspec,
      ...Object.fromEntries(packaged.map((name) => [name, fixture(name.replace(/^.*net472/, "program"))])),
    }),
    "nuget.config": '<configuration><packageSources><add key="local" value="feed" /></packageSources></configuration>',
    "files/Far.cs": 'public class Far { public static string Text() { return "far"; } }',
    "files/Near.cs": "public class Near { public static string Text() { return Far.Text(); } }",
    ...library("Plain", { TargetFramework: "net472", StrongNameKey: "" }),
    "Signed/Signed.csproj": projectFile(
      { TargetFramework: "net472", StrongNameReferences: true, ...signing("PublicSign") },
      items('<PackageReference Include="Flurl" Version="3.0.1" />'),
    ),
    "Signed/Signed.cs":
      'public class Signed { public static Flurl.Url Url() => new Flurl.Url("http://example.invalid"); }',
    "App/App.csproj": projectFile(
      {
        TargetFramework: "net472",
        OutputType: "Exe",
        StrongNameReferences: true,
        StrongNameCheckBindings: "error",
        ...signing("PublicSign"),
      },
      items(
        '<PackageReference Include="Flurl.Http" Version="3.2.2" /><PackageReference Include="Flurl" Version="3.0.4" />',
        '<PackageReference Include="Local.Texts" Version="1.0.0" /><Reference Include="../files/Near.dll" />',
        uses("Plain"),
        uses("Signed"),
      ),
    ),
    "App/App.cs": `class App { static void Main() => System.Console.Write(string.Join(" ",
      new Flurl.Http.FlurlRequest(Signed.Url()).Url.Host, Library.Texts.Greeting("de"), Library.Texts.Secret, Plain.German(), Near.Text())); }`,
  });
  for (const args of [["Far.cs"], ["Near.cs", "-r:Far.dll"]])
    run("mcs", ["-t:library", ...args], { cwd: repo.path("files") });
  const OUTPUT = "example.invalid Hallo a friend's secret Hallo far";
  const BIN = "App/bin/Debug/net472";

  repo.dotnet("build App");
  expect(repo.states(BIN)).toEqual({ valid: 1, "public-signed": 10 });
  repo.dotnet("build App --no-restore", { SIGNING_KEY });
  expect(repo.states(BIN, "--references")).toEqual({ valid: 11 });
  expect(run("mono", [repo.path(`${BIN}/App.exe`)])).toBe(OUTPUT);
  expect(attempt(MONO_SN, ["-vf", repo.path(`${BIN}/Flurl.Http.dll`)]).status).toBe(0);
  expect(readFileSync(repo.path(`${BIN}/App.exe.config`), "utf8")).toMatch(
    new RegExp(`name="Flurl" publicKeyToken="${TOKEN}".*\\s+.*oldVersion="0.0.0.0-3.0.4.0" newVersion="3.0.4.0"`),
  );

  const times = repo.times();
  expect(repo.dotnet("build App --no-restore", { SIGNING_KEY }).started).toEqual([]);
  repo.dotnet(`publish App -c Debug --no-build ${into("out")}`, { SIGNING_KEY });
  expect(repo.times()).toMatchObject(times);
  expect([repo.states("out"), run("mono", [repo.path("out/App.exe")])]).toEqual([{ valid: 11 }, OUTPUT]);
  const originals = ["flurl", "flurl.http", "local.texts"].map((name) => join(shared.cache, name));
  expect(Object.keys(repo.states(...originals, "files", "Plain/bin"))).toEqual(["unsigned"]);

  repo.write("App/App.config", "<configuration />");
  const bare = "build App --no-restore --no-dependencies -p:AutoGenerateBindingRedirects=false";
  const unbound = repo.tryDotnet(bare, { SIGNING_KEY });
  expect(unbound, unbound.log).toMatchObject({ status: 1, codes: ["error SN3002"] });
  expect(repo.tryDotnet(`${bare} -p:StrongNameCheckBindings=warn`, { SIGNING_KEY })).toMatchObject({
    status: 0,
    codes: ["warning SN3002"],
  });
});

test("StrongNameReferences takes the project's own pair, and the result runs on .NET 10", () => {
  const repo = repository({
    ...library("Plain", { StrongNameKey: "" }),
    "App/App.csproj": projectFile(
      {
        OutputType: "Exe",
        StrongNameReferences: true,
        StrongNameKey: "",
        StrongNameExclude: "Never*.dll;**/b/*",
        ...signing(),
      },
      items('<PackageReference Include="Flurl.Http" Version="4.0.2" />', uses("Plain")),
    ),
    "App/App.cs": `System.Console.Write(new Flurl.Http.FlurlRequest("http://example.invalid").Url.Host + Plain.German()
      + System.Convert.ToHexStringLower(typeof(Flurl.Url).Assembly.GetName().GetPublicKeyToken()));`,
  });
  repo.dotnet(`publish App ${into("out")}`);
  for (const folder of ["out", "App/bin/Release/net10.0"]) {
    expect(repo.states(folder, "--references", "--token", TOKEN)).toEqual({ valid: 5 });
    expect(run(repo.path(`${folder}/App`), [])).toBe(`example.invalidHallo${TOKEN}`);
  }
  repo.dotnet("clean App -c Release");
  expect(Object.keys(repo.times()).filter((name) => name.includes("StrongName/"))).toEqual([]);
});

test("COM references build, by file and by GUID, with their imports and the project's key", () => {
  const typeLibrary = (name) => fixture(`type-libraries/${name}.tlb`);
  const byGuid = (name, guid, major, more) =>
    `<COMReference Include="${name}" Guid="{${guid}-0000-4000-8000-000000000000}" VersionMajor="${major}" VersionMinor="0" WrapperTool="tlbimp" ${more} />`;
  const project = (...references) =>
    projectFile(
      {
        OutputType: "Exe",
        PlatformTarget: "x64",
        NoWarn: "TI3008;TI3015;TI3016",
        StrongNameTypeLibraryPath: "..\\more;../libraries",
        ...signing("PublicSign"),
      },
      items(...references),
    );
  const repo = repository(
    {
      "App/Mall.tlb": typeLibrary("Mall"),
      "libraries/Shop.tlb": typeLibrary("Shop"),
      "libraries/Egg.tlb": typeLibrary("Egg"),
      "more/Hen.tlb": typeLibrary("Hen"),
      "App/App.csproj": project(
        '<COMFileReference Include="Mall.tlb" /><COMFileReference Include="../more/Hen.tlb" EmbedInteropTypes="true" />',
        byGuid("Shop", "5A0B0000", 2, 'EmbedInteropTypes="false"'),
      ),
      "App/App.cs": `foreach (var type in new[] { typeof(City.Mall.IBigBasket), typeof(Shop.IBasket), typeof(Hen.IHen) })
      System.Console.Write($"{type.Assembly.GetName().Name} ");`,
    },
    'a "repo" that NuGet cannot pack',
  );
  const BIN = "App/bin/Debug/net10.0";
  expect(repo.dotnet("build App").started).toEqual(["tlbimp", "tlbimp", "tlbimp"]);
  expect(repo.states(BIN)).toEqual({ "public-signed": 3 });
  repo.dotnet(`publish App -c Debug --no-restore ${into("out")}`, { SIGNING_KEY });
  expect(repo.states(BIN, "out", "--token", TOKEN)).toEqual({ valid: 6 });
  expect(run(repo.path("out/App"), [])).toBe("Interop.Mall Interop.Shop App ");

  const times = repo.times();
  expect(repo.dotnet("build App --no-restore", { SIGNING_KEY }).started).toEqual([]);
  expect(repo.times()).toEqual(times);

  repo.write("App/App.csproj", project(byGuid("Shop", "5A0B0000", 3, "")));
  const absent = repo.tryDotnet("build App --no-restore");
  expect([absent.status, absent.log]).toEqual([
    1,
    expect.stringMatching(/error TI\d+: No type library.*has version 2\.5/),
  ]);
});
