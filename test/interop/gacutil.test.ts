// Mono is the judge: its gacutil must make and list the same, and its runtime must load what we install.
import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { listGac } from "../../src/node/gac/list.js";
import { rootOfMono } from "../../src/node/gac/roots.js";
import { built, sample } from "../support/binding.js";
import { keyBytes } from "../support/fixtures.js";
import { entryOf, GAC, gacSandbox, snapshot } from "../support/gac.js";
import { attempt, MONO_FOLDER, run } from "../support/tools.js";
import { useWine } from "../support/wine.js";

const POLICY = Object.fromEntries(
  ["policy.1.2.Sample.dll", "rules.config"].map((name) => [name, built(`policy-10/${name}`)]),
);

const monoList = (root) => run("gacutil", ["-l", "-root", root]).trim().split("\n").slice(1, -1).sort();
const ourList = async (root) => (await listGac(root)).map(({ fullName }) => fullName).sort();

function withMono(files) {
  const box = gacSandbox({ "key.snk": keyBytes(), ...files });
  const options = { cwd: box.folder, env: { ...process.env, MONO_GAC_PREFIX: box.folder } };
  return {
    ...box,
    tool: (command, ...args) => run(command, args, options),
    mono: (program) => attempt("mono", [program], options),
    gacutil: (...args) => box.ok("gacutil", ...args, "-gacdir", box.folder),
  };
}

test("we make the very files and links that Mono's gacutil makes, and each lists and removes the other's", async () => {
  const box = withMono({ ...POLICY, "Sample.dll.config": "config", "Sample.dll.mdb": "mdb", "Sample.pdb": "pdb" });
  const theirs = box.path("theirs");
  for (const args of [["de/Sample.dll"], ["Sample.dll", "-package", "my/pkg"], ["policy.1.2.Sample.dll"]]) {
    box.tool("gacutil", "-i", ...args, "-root", theirs);
    box.gacutil("-i", ...args);
  }
  expect(snapshot(box.root)).toEqual(snapshot(theirs));
  box.gacutil("/ir", "Sample.dll", "OPAQUE", "app", "An app");
  expect(monoList(box.root)).toHaveLength(3);
  expect(await ourList(theirs)).toEqual(monoList(box.root));

  box.tool("gacutil", "-us", "Sample.dll", "-package", "my/pkg", "-root", box.root);
  box.ok("gacutil", "-us", "Sample.dll", "-package", "my/pkg", "-root", theirs);
  expect(snapshot(`${theirs}/mono/gac`)).toEqual(snapshot(box.path(GAC)));
});

test("Mono's gacutil sees nothing of what a killed run had staged", () => {
  const box = withMono({ [`${GAC}/.sn-staging/run/0/Sample.dll`]: built("new/Sample.dll") });
  expect(monoList(box.root)).toEqual([]);
});

test("we find Mono's own cache, and list a copy of it as Mono does", async () => {
  expect(`${rootOfMono(process.env.PATH)}/mono`).toBe(MONO_FOLDER);
  const box = withMono();
  cpSync(`${MONO_FOLDER}/gac`, box.path(GAC), { recursive: true });
  const libraries = (await listGac(box.root)).filter(({ path }) => path.endsWith(".dll"));
  expect(libraries.length).toBeGreaterThan(100);
  expect(libraries.map(({ fullName }) => fullName).sort()).toEqual(monoList(box.root));
});

test("Mono loads a module, a linked file and a satellite from the cache, and no longer once they are removed", () => {
  const box = withMono({
    "Part.cs": 'public class Part { public static string Text() { return "module"; } }',
    "Lib.cs": `[assembly: System.Reflection.AssemblyVersion("3.0.0.0")] public class Lib {}`,
    "Satellite.cs": `using System.Reflection; [assembly: AssemblyVersion("3.0.0.0"), AssemblyCulture("zh-Hans")]`,
    "Texts.zh-Hans.txt": "greeting=satellite",
    "linked.txt": "linked",
    "app/App.cs": `using System; class App { static void Main() {
      var lib = typeof(Lib).Assembly;
      var linked = new System.IO.StreamReader(lib.GetManifestResourceStream("linked.txt")).ReadToEnd();
      var texts = new System.Resources.ResourceManager("Texts", lib);
      var greeting = texts.GetString("greeting", new System.Globalization.CultureInfo("zh-Hans"));
      Console.Write(string.Join(" ", Part.Text(), linked, greeting)); } }`,
  });
  const library = (...args) => box.tool("mcs", "-target:library", "-keyfile:key.snk", ...args);
  box.tool("mcs", "-target:module", "Part.cs");
  box.tool("resgen", "Texts.zh-Hans.txt");
  library("-addmodule:Part.netmodule", "-linkresource:linked.txt", "Lib.cs");
  library("-out:Lib.resources.dll", "-resource:Texts.zh-Hans.resources", "Satellite.cs");
  box.gacutil("/i", "Lib.dll", "-package", "pkg");
  box.gacutil("/i", "Lib.resources.dll");
  box.tool("mcs", "-reference:Lib.dll", "app/App.cs");
  expect(box.mono("app/App.exe")).toMatchObject({ status: 0, stdout: "module linked satellite" });
  box.gacutil("/u", "Lib");
  expect(box.mono("app/App.exe")).toMatchObject({ status: 1, stderr: expect.stringContaining("Could not load") });
});

test("Mono follows a publisher policy that we install, if its version is 0.0.0.0", () => {
  const box = withMono({
    ...POLICY,
    "Policy.cs": '[assembly: System.Reflection.AssemblyVersion("0.0.0.0")]',
    "app/App.cs": "class App { static void Main() { System.Console.Write(typeof(Sample).Assembly.FullName); } }",
  });
  const policy = "policy.1.2.Sample.dll";
  box.tool("mcs", "-reference:Sample.dll", "app/App.cs");
  box.gacutil("/i", "Sample.dll", "new/Sample.dll", policy);
  expect(box.mono("app/App.exe").stdout).toBe(sample("1.2.3.4"));
  box.tool("mcs", "-target:library", `-out:${policy}`, "-keyfile:key.snk", "-linkresource:rules.config", "Policy.cs");
  box.gacutil("/i", policy);
  expect(box.mono("app/App.exe").stdout).toBe(sample("2.0.0.0"));
});

describe("under Wine", () => {
  const onWindows = useWine();

  test("a named root is written, overwritten and emptied", () => {
    const box = onWindows(gacSandbox({ "multi/list.txt": "Sample.dll\r\n..\\de\\Sample.dll\r\n" }));
    const gacutil = (...args) => box.ok("gacutil", ...args, "-root", "S:\\lib");
    gacutil("/il", "multi\\list.txt", "/r", "FILEPATH", "C:\\App\\app.exe", "An app");
    expect(snapshot(box.path(`${GAC}/${entryOf()}`))).toHaveProperty(["notes.txt"]);
    gacutil("/if", "x86\\Sample.dll");
    expect(snapshot(box.path(`${GAC}/${entryOf()}`))).toEqual(snapshot(box.path("x86")));
    expect(monoList(box.root)).toHaveLength(2);
    gacutil("/ur", "sample", "FILEPATH", "C:\\App\\app.exe", "An app");
    expect(snapshot(box.root)).toEqual({ "mono/gac/": "" });
  });
});
