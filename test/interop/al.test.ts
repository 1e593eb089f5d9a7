import { chmodSync, readFileSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readPublicKey } from "../../src/index.js";
import {
  FULL_RUNS,
  follow,
  HEAP_SIZES,
  libraryWithFullRuns,
  PLATFORMS,
  plans,
  planWith,
  planWithHeap,
  programWithHandlers,
  WIDENINGS,
} from "../support/built.js";
import { comparable, dumpOf } from "../support/dump.js";
import { FACTS, fixture, keyBytes, keyPair, TOKEN } from "../support/fixtures.js";
import { linked, modules, named, TEMPLATE, TWO_MODULES, textFile } from "../support/linker.js";
import { filesUnder, fixturePath, ROOT, SN } from "../support/paths.js";
import { projectFile } from "../support/projects.js";
import { sandbox, signingSandbox } from "../support/sandbox.js";
import { attempt, csc, MONO_SN, oracleOnEach, packageFolder, run } from "../support/tools.js";

const PAGE = readFileSync(join(ROOT, "docs/al.md"), "utf8");
const recipe = (holding) => [...PAGE.matchAll(/^```\w+\n(.*?)^```/gms)].find(([, text]) => text.includes(holding))[1];
const MODULES = Object.fromEntries(
  filesUnder(fixturePath("linker"), /\.netmodule$/).map((path) => [basename(path), readFileSync(path)]),
);
const runtimeConfig = JSON.stringify({
  runtimeOptions: { framework: { name: "Microsoft.NETCore.App", version: "10.0.0" } },
});
const key = await keyPair();

/** A folder with keys, and a shell in which `sn` is installed. */
function workshop(files) {
  const box = signingSandbox("signed.dll", {
    ...files,
    "tools/sn": `#!/bin/sh\nexec "${process.execPath}" "${SN}" "$@"\n`,
  });
  chmodSync(box.path("tools/sn"), 0o755);
  const quiet = { UseSharedCompilation: "false", MSBUILDDISABLENODEREUSE: "1", NuGetAudit: "false" };
  const env = { ...process.env, ...quiet, SN_HOME: box.home, PATH: box.path("tools") + delimiter + process.env.PATH };
  const options = { cwd: box.folder, env };
  return {
    ...box,
    shell: (script) => run("sh", ["-ec", script], options),
    attempt: (script) => attempt("sh", ["-ec", script], options),
  };
}

const ask = (box, command, names) => oracleOnEach(command, names.map(box.path), box.folder);

/** System.Reflection.Metadata must see in each file what our reader sees. */
function expectSameReading(box, names) {
  const theirs = ask(box, "dump", names);
  for (const [index, name] of names.entries())
    expect(comparable(theirs[index]), name).toEqual(comparable(dumpOf(box.read(name))));
}

function verifierSays(box, name) {
  const { status, stdout, stderr } = attempt("pedump", ["--verify", "all", box.path(name)], { cwd: box.folder });
  return { name, status, said: stdout + stderr };
}

function expectVerified(box, names) {
  expect(names.map((name) => verifierSays(box, name))).toEqual(names.map((name) => ({ name, status: 0, said: "" })));
}

function expectAccepted(box, ...names) {
  expectSameReading(box, names);
  expectVerified(box, names);
}

describe("the builder", () => {
  test("System.Reflection.Metadata reads what random plans put in", () => {
    expectReadAsPlanned(fc.sample(plans, { seed: 14, numRuns: 100 }), "dump");
  });

  test("also on both sides of each size at which an index widens", () => {
    const sides = WIDENINGS.flatMap(({ table, rows }) => [rows - 1, rows].map((count) => planWith({ [table]: count })));
    const heaps = HEAP_SIZES.map(({ heap, size }) => planWithHeap(heap, size));
    expectReadAsPlanned([...sides, ...heaps], "dump-ends", 16);
  });

  /** The oracle's tables are compared with the plan's, and not with what our reader makes of the file. */
  function expectReadAsPlanned(all, command, rowsAtEachEnd) {
    const box = sandbox();
    const names = all.map((_, index) => `${index}.dll`);
    const planned = all.map((plan, index) => {
      const { bytes, expected } = follow(plan);
      box.write(names[index], bytes);
      return comparable(expected, rowsAtEachEnd);
    });
    for (const [index, dump] of ask(box, command, names).entries()) {
      const { headers, ...expected } = planned[index];
      const { Module, ...tables } = comparable(dump).tables;
      const { bodies, resources, userStrings, win32 } = dump;
      expect([dump.headers, Module]).toMatchObject([headers, [{ Name: "Built.dll" }]]);
      expect({ tables, bodies, resources, userStrings, win32 }).toEqual(expected);
    }
  }

  test("and with exactly 65,535 members before an owner that has none", () => {
    const files = [follow(FULL_RUNS.at(-1)).bytes, libraryWithFullRuns()];
    const names = files.map((_, index) => `${index}/Full.dll`);
    const box = sandbox(Object.fromEntries(names.map((name, index) => [name, files[index]])));
    expect(ask(box, "dump-ends", names).map((dump) => comparable(dump))).toEqual(
      files.map((file) => comparable(dumpOf(file), 16)),
    );
    expectVerified(box, names.slice(-1));
  });

  test.each(["anycpu", "x64"])("a program for %s with handlers runs under Mono and .NET", (platform) => {
    const box = workshop({ "Built.exe": programWithHandlers(platform), "Built.runtimeconfig.json": runtimeConfig });
    expect(box.shell("mono Built.exe; echo; dotnet Built.exe")).toBe("caught finally 1234\ncaught finally 1234");
    if (platform === "anycpu") expectAccepted(box, "Built.exe");
  });
});

test("a program from two modules runs under Mono, and mcs and Roslyn compile against it", () => {
  const box = workshop({
    ...MODULES,
    "User.cs": `class User { static void Main() { System.Console.Write(Shapes.Greeter.Greet(
      new Shapes.Outer.Inner.Innermost() + " " + typeof(Shapes.Box<IGlobal>) + " " + typeof(App.Program))); } }`,
  });
  const link = (...words) => box.ok("al", "First.netmodule", "Second.netmodule", "/keyfile:key.snk", ...words);
  link("/out:App.exe", "/target:exe", "/main:App.Program.Main");
  expect(box.attempt("mono App.exe Ann Bo")).toMatchObject({
    status: 42,
    stdout: "Hello, Ann and Bo. A note.",
    stderr: "",
  });
  box.shell(`${MONO_SN} -vf App.exe; mcs -r:App.exe -out:Mcs.exe User.cs`);
  csc(["-r:App.exe", "-out:Roslyn.exe", "User.cs"], { cwd: box.folder });
  for (const user of ["Mcs.exe", "Roslyn.exe"])
    expect(box.shell(`mono ${user}`)).toBe("Hello, Shapes.Outer+Inner+Innermost Shapes.Box`1[IGlobal] App.Program");

  const starts = { Plain: "plain", Overloaded: "overloaded", "Nested.Run": "nested" };
  for (const [name, stdout] of Object.entries(starts)) {
    link(`/out:${name}.exe`, "/target:winexe", `/main:App.Starts.${name}`);
    expect(box.shell(`mono ${name}.exe`)).toBe(stdout);
  }
  expectAccepted(box, "App.exe", ...Object.keys(starts).map((name) => `${name}.exe`));
});

const LOADER = `using System; using System.IO; using System.Linq; using System.Reflection;
class Loader { static void Main(string[] paths) { foreach (var path in paths) {
  var assembly = Assembly.LoadFrom(path);
  var attributes = assembly.GetCustomAttributes(false).Select(attribute => attribute.ToString().Split('.').Last());
  var resources = assembly.GetManifestResourceNames().Select(name => new StreamReader(assembly.GetManifestResourceStream(name)).ReadToEnd());
  var info = System.Diagnostics.FileVersionInfo.GetVersionInfo(path);
  Console.WriteLine(string.Join("|", assembly.GetName().Version, string.Join(",", attributes), string.Join(",", resources), info.CompanyName));
} } }`;

test("every kind of output is read by System.Reflection.Metadata, and verified or else loaded by Mono", async () => {
  const program = { ...TWO_MODULES, main: "App.Program.Main" };
  const kinds = {
    ...Object.fromEntries(
      Object.keys(PLATFORMS).map((platform) => [`${platform}.dll`, { platform, key, company: "Firm" }]),
    ),
    ...Object.fromEntries(
      ["Settings", "McsSettings", "Attributes", "McsAttributes", "Own", "Generic"].map((name) => [
        `${name}.dll`,
        { modules: modules(name) },
      ]),
    ),
    "Several.dll": { modules: modules("Attributes", "Agrees", "Settings", "First"), key },
    "Linked.dll": {
      link: [textFile("a.txt", "text", { private: true })],
      evidence: textFile("e"),
      algorithmId: 0x8003,
    },
    "Satellite.dll": { template: TEMPLATE, culture: "qps-ploc", key, baseAddress: 0x11000000 },
    "Icon.exe": { ...program, win32Icon: named("linker/app.ico") },
    "Res.dll": { win32Res: named("linker/app.res") },
    "Wide.exe": { ...program, platform: "x64" },
  };
  const box = workshop({ ...MODULES, "a.txt": "text", "Loader.cs": LOADER, "Roslyn.dll": TEMPLATE.bytes });
  for (const [out, options] of Object.entries(kinds)) box.write(out, (await linked({ ...options, out })).bytes);
  expectSameReading(box, Object.keys(kinds));

  // pedump aborts on PE32+ with no imports, and cannot resolve an attribute that a module defines.
  const loaded = {
    "x64.dll": "0.0.0.0|AssemblyCompanyAttribute|text|Firm",
    "itanium.dll": "0.0.0.0|AssemblyCompanyAttribute|text|Firm",
    "arm64.dll": "0.0.0.0|AssemblyCompanyAttribute|text|Firm",
    "Own.dll": "0.0.0.0|High Marks Friday named||",
  };
  // Nor does it know SHA-2 as the hash of member files, which is all that it says of these and of Roslyn's.
  const withSha2 = ["Settings.dll", "McsSettings.dll", "Several.dll"];
  for (const name of [...withSha2, "Roslyn.dll"])
    expect(verifierSays(box, name).said).toBe(
      "FAIL: Assembly table row 0 has invalid HashAlgId 800c\nError count: 1\n",
    );
  // No part of Mono knows generic attributes.
  const others = Object.keys(kinds).filter(
    (name) => ![...Object.keys(loaded), ...withSha2, "Wide.exe", "Generic.dll"].includes(name),
  );
  expectVerified(box, others);
  const expected = {
    ...loaded,
    "McsAttributes.dll": expect.stringMatching(/CLSCompliantAttribute,(AssemblyMetadataAttribute,){2}Debuggable/),
    "McsSettings.dll": expect.stringMatching(/^2\.3\.4\.5\|AssemblyTitle.*\|its company$/),
  };
  const lines = box.shell(`mcs Loader.cs; mono Loader.exe ${Object.keys(expected).join(" ")}`).trimEnd();
  expect(lines.split("\n").map((line) => line.trimEnd())).toEqual(Object.values(expected));
  expect(box.attempt("mono Wide.exe").status).toBe(42);
});

test("icons and .res files come out as this Roslyn writes them", async () => {
  const box = workshop({ "Empty.cs": "", "app.ico": fixture("linker/app.ico"), "app.res": fixture("linker/app.res") });
  for (const [option, file] of [
    ["win32icon", "app.ico"],
    ["win32res", "app.res"],
  ]) {
    csc(["-target:library", "-out:Roslyn.dll", `-${option}:${file}`, "Empty.cs"], { cwd: box.folder });
    box.ok("al", "/out:Ours.dll", "/embed:Empty.cs", `/${option}:${file}`);
    const isGiven = ({ type }) => option === "win32res" || type !== 16;
    const [ours, theirs] = ask(box, "dump", ["Ours.dll", "Roslyn.dll"]).map(({ win32 }) => win32.filter(isGiven));
    expect([ours, ours.length > 2]).toEqual([theirs, true]);
  }
});

test("a link may be signed, public-signed or delay-signed, or have an enhanced name", () => {
  const box = workshop({ ...MODULES, "large.snk": keyBytes("test-2048") });
  const links = {
    "Signed.dll": ["/keyfile:large.snk"],
    "Public.dll": ["/keyfile:key.pub", "/publicsign"],
    "Delayed.dll": ["/keyfile:key.pub", "/delaysign"],
    "Finished.dll": ["/keyfile:key.pub", "/delaysign"],
    "Enhanced.dll": ["/keyfile:key.pub", "/delaysign", "Enhanced.netmodule"],
  };
  for (const [name, words] of Object.entries(links)) box.ok("al", `/out:${name}`, "First.netmodule", ...words);
  box.shell(`${MONO_SN} -R Finished.dll key.snk; ${MONO_SN} -vf Signed.dll; sn -R Enhanced.dll large.snk`);
  expect(ask(box, "check", Object.keys(links))).toMatchObject([
    { state: "valid", token: FACTS.tokens["test-2048"] },
    ...["public-signed", "delay-signed", "valid", "valid"].map((state) => ({ state, token: TOKEN })),
  ]);
  expectAccepted(box, ...Object.keys(links));
});

test.each([
  ["TaskScheduler", 99],
  ["Microsoft.Data.SqlClient", 10],
])(
  "the satellites of %s, relinked from their parts, have al.exe's tables and version resource",
  async (name, count) => {
    const box = sandbox();
    const originals = filesUnder(join(packageFolder(name), "lib"), /\.resources\.dll$/);
    const theirs = oracleOnEach("dump", originals, box.folder);
    const names = originals.map((path, index) => `${index}/${basename(path)}`);
    for (const [index, path] of originals.entries()) {
      const { tables, resources } = theirs[index];
      const template = join(dirname(path), "..", basename(path).replace(".resources", ""));
      const { bytes, warnings } = await linked({
        out: names[index],
        culture: tables.Assembly[0].Culture,
        template: { path: template, bytes: readFileSync(template) },
        embed: resources.map(({ name, content }) => ({ path: name, bytes: Buffer.from(content, "hex") })),
        key: await readPublicKey(readFileSync(path)),
        delaySign: true,
      });
      expect(warnings).toEqual([]);
      box.write(names[index], bytes);
    }
    // Ours has an MVID from its content, no hash of mscorlib, no signature yet, and no user string that nothing uses.
    const alike = ({ tables, headers, userStrings: _, ...rest }) => ({
      ...rest,
      headers: { ...headers, cliFlags: headers.cliFlags & ~8 },
      tables: {
        ...tables,
        Module: tables.Module.map((row) => ({ ...row, Mvid: "" })),
        AssemblyRef: tables.AssemblyRef.map((row) => ({ ...row, HashValue: "" })),
      },
    });
    expect(originals).toHaveLength(count);
    for (const [index, dump] of ask(box, "dump", names).entries())
      expect(alike(dump), originals[index]).toEqual(alike(theirs[index]));
    expectVerified(
      box,
      names.filter((_, index) => basename(dirname(originals[index])) === "de"),
    );
  },
);

describe("the recipe", () => {
  const greeter = (...names) => `using System.Globalization; using System.Resources;
    class App { static void Main() { foreach (var culture in new[] { "de", "fr" }) foreach (var name in new[] { "${names.join('", "')}" })
      System.Console.Write(new ResourceManager(name, typeof(App).Assembly).GetString("greeting", new CultureInfo(culture)) + " "); } }`;
  const versioned = (version, code) => `[assembly: System.Reflection.AssemblyVersion("${version}")] ${code}`;
  const resx = (text) => `<root><data name="greeting"><value>${text}</value></data></root>`;

  test("for a satellite makes one that Mono and .NET find", () => {
    const box = workshop({
      "App.cs": greeter("App.Texts").replace("class", versioned("1.2.3.4", "class")),
      "App.Texts.txt": "greeting=Hello",
      "Texts.de.txt": "greeting=Hallo",
      "App.runtimeconfig.json": runtimeConfig,
    });
    box.shell("resgen App.Texts.txt; mcs App.cs -keyfile:key.snk -resource:App.Texts.resources");
    expect(box.shell(recipe("resgen"))).not.toContain("ALINK");
    expect(box.shell("mono App.exe; dotnet App.exe")).toBe("Hallo Hello Hallo Hello ");
    expectAccepted(box, "de/App.resources.dll");

    const signed = box.read("de/App.resources.dll");
    box.shell(`${recipe("resgen").replace("key.snk", "App.exe /delaysign")}sn -R de/App.resources.dll key.snk`);
    expect(box.read("de/App.resources.dll")).toEqual(signed);
  });

  test("for MSBuild makes the satellites of a project, signed in any way or not", () => {
    const box = workshop({
      "Directory.Build.targets": recipe("GenerateSatelliteAssemblies"),
      "App.cs": greeter("App.Texts", "Other, name"),
      ...Object.fromEntries(["", ".de", ".fr"].map((tag) => [`Texts${tag}.resx`, resx(`texts${tag}`)])),
      ...Object.fromEntries(["", ".de"].map((tag) => [`More${tag}.resx`, resx(`more${tag}`)])),
    });
    const properties = {
      OutputType: "Exe",
      UseAppHost: false,
      AssemblyName: "Mein Äpp",
      AssemblyOriginatorKeyFile: "key.snk",
    };
    const items = ["", ".de"].map(
      (tag) => `<EmbeddedResource Update="More${tag}.resx" LogicalName="Other, name${tag}.resources" />`,
    );
    box.write(
      "App.csproj",
      projectFile({ ...properties, RootNamespace: "App" }, `<ItemGroup>${items.join("")}</ItemGroup>`),
    );
    const satellites = ["de", "fr"].map((culture) => `out/${culture}/Mein Äpp.resources.dll`);
    const expectBuilt = (state, stale, flags) => {
      box.shell(`rm -rf ${stale}; dotnet build -o out -warnaserror ${flags}`);
      expect(ask(box, "check", satellites)).toMatchObject([{ state }, { state }]);
    };
    // MSBuild rebuilds nothing for a change of these properties.
    const [signing, cultures] = ["--no-restore -p:SignAssembly=true", "obj/Debug/*/de obj/Debug/*/fr"];
    expectBuilt("unsigned", "obj", "");
    expectBuilt("public-signed", "obj/Debug", `${signing} -p:PublicSign=true`);
    expectBuilt("delay-signed", cultures, `${signing} -p:DelaySign=true`);
    expectBuilt("valid", cultures, signing);
    expect(box.shell("dotnet 'out/Mein Äpp.dll'")).toBe("texts.de more.de texts.fr more ");
    // The compiler's satellites refer to System.Runtime.
    expect(dumpOf(box.read(satellites[0])).tables.AssemblyRef).toMatchObject([{ Name: "mscorlib" }]);
    expectAccepted(box, ...satellites);
  });

  test("for a policy makes one that Mono and sn bind obey", () => {
    const box = workshop({
      "Lib.config": recipe("bindingRedirect"),
      "Old.cs": versioned("1.0.5.0", "public class Lib {}"),
      "New.cs": versioned("1.1.0.0", "public class Lib {}"),
      "app/App.cs": "class App { static void Main() => System.Console.Write(typeof(Lib).Assembly.GetName().Version); }",
    });
    const library = (source) => `mcs -target:library -keyfile:key.snk -out:Lib.dll ${source}`;
    box.shell(`${library("Old.cs")}; mcs -r:Lib.dll app/App.cs; ${library("New.cs")}`);
    const script = recipe("policy.1.0");
    const onMono = () => box.attempt("MONO_GAC_PREFIX=cache mono --assembly-loader=strict app/App.exe");
    expect([onMono().status, box.sn("bind", "app/App.exe").status]).toEqual([1, 1]);

    expect(box.shell(script)).not.toContain("ALINK");
    expect(onMono()).toMatchObject({ status: 0, stdout: "1.1.0.0" });
    const { binds } = box.json("bind", "app/App.exe", "--gac", "cache/lib/mono/gac");
    expect(binds.find(({ requested }) => requested.startsWith("Lib, Version=1.0.5.0"))).toMatchObject({
      outcome: "bound",
      effective: expect.stringContaining("Version=1.1.0.0"),
    });
    expectAccepted(box, "policy.1.0.Lib.dll");

    // As the page says, a policy with a version counts for the .NET Framework, and not for Mono.
    box.shell(`rm -r cache\n${script.replace("sn al", "sn al /version:1.0")}`);
    expect(onMono().status).toBe(1);
  });
});

test("MSBuild takes our messages for errors and warnings, with their numbers", () => {
  const box = workshop({
    "a.proj": `<Project><Target Name="Link"><Exec Command="sn al /out:A.dll app.dll" IgnoreExitCode="true" /></Target></Project>`,
  });
  box.attempt('dotnet msbuild a.proj "-flp1:errorsonly;logfile=errors" "-flp2:warningsonly;logfile=warnings"');
  expect(box.read("warnings").toString()).toMatch(/ALINK : warning AL1020: app\.dll: It is an assembly.*\[.*a\.proj\]/);
  expect(box.read("errors").toString()).toMatch(/ALINK : error AL1016: There is nothing to link.*\[.*a\.proj\]/);
});

test("the AL task of Mono's xbuild can run sn al in place of al.exe", async () => {
  const texts = { title: "a, b; c", description: "Grüße", copyright: "(c) me", trademark: "tm", fileVersion: "3.4" };
  const attributes = Object.entries(texts).map(([name, text]) => `${name[0].toUpperCase()}${name.slice(1)}="${text}"`);
  const box = workshop({
    "a b.txt": "text",
    "tools/al": '#!/bin/sh\nexec sn al "$@"\n',
    "a.proj": `<Project ToolsVersion="4.0" xmlns="http://schemas.microsoft.com/developer/msbuild/2003"><Target Name="Link">
      <AL ToolPath="tools" ToolExe="al" OutputAssembly="A.dll" Culture="de" KeyFile="key.snk" EmbedResources="a b.txt" ${attributes.join(" ")} />
    </Target></Project>`,
  });
  box.shell("chmod +x tools/al; xbuild a.proj");
  expect(box.read("A.dll")).toEqual(
    (await linked({ ...texts, culture: "de", key, embed: [textFile("a b.txt")] })).bytes,
  );
});
