// Real programs for the .NET Framework. Mono's strict loader says whether one binds, and the SDK which redirects it needs.
import { rmSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { keyBytes } from "../support/fixtures.js";
import { buildFrameworkApp, MISSED_REDIRECT, SERVICE, WEB_CLIENT } from "../support/framework-apps.js";
import { filesUnder } from "../support/paths.js";
import { sandbox } from "../support/sandbox.js";
import { attempt, csc, run } from "../support/tools.js";

const APP = "out/App.exe";
const CONFIG = `${APP}.config`;
const RAN = { status: 0, stdout: "ran" };
const CLEAN = { status: 0, stdout: expect.stringMatching(/^.+\n$/), stderr: "" };

function built(app) {
  const box = sandbox();
  buildFrameworkApp(box.folder, app);
  return box;
}

const mono = (box, env = {}) =>
  attempt("mono", ["--assembly-loader=strict", APP], { cwd: box.folder, env: { ...process.env, ...env } });

/** The display name of the assembly that stops the program. */
function refusedByMono(box) {
  const { status, stderr } = mono(box);
  const [, name] = /Could not load file or assembly '([^']+)'/.exec(stderr) ?? [];
  expect({ status, name }, stderr).toEqual({ status: 1, name: expect.any(String) });
  return name;
}

const failures = ({ binds }) => binds.filter(({ outcome }) => outcome !== "bound" && outcome !== "framework");

/** Each redirect of the config, as "name token newVersion". */
function redirectsIn(box) {
  const entries = String(box.read(CONFIG)).match(/<dependentAssembly>.*?<\/dependentAssembly>/gs) ?? [];
  const value = (entry, attribute) => new RegExp(` ${attribute}="([^"]*)"`).exec(entry)[1];
  return entries
    .map((entry) => ["name", "publicKeyToken", "newVersion"].map((name) => value(entry, name)).join(" "))
    .sort();
}

function expectMended(box) {
  box.ok("bind", APP, "--fix");
  expect(box.sn("bind", APP)).toEqual(CLEAN);
  expect(mono(box)).toMatchObject(RAN);
  const mended = box.read(CONFIG);
  box.ok("bind", APP, "--fix");
  expect(box.read(CONFIG)).toEqual(mended);
}

test.each([
  ["a service of about 60 assemblies", SERVICE, 55],
  ["a web client", WEB_CLIENT, 2],
])("%s is clean as built, fails without its redirects, and gets the SDK's back from --fix", (_, app, atLeast) => {
  const box = built(app);
  expect(box.list("out").filter((name) => name.endsWith(".dll")).length).toBeGreaterThanOrEqual(atLeast);
  expect(mono(box)).toMatchObject(RAN);
  expect(box.sn("bind", APP)).toEqual(CLEAN);
  const healthy = box.json("bind", APP);
  expect([failures(healthy), healthy.redirects]).toEqual([[], []]);

  const log = mono(box, { MONO_LOG_LEVEL: "info", MONO_LOG_MASK: "asm" }).stdout;
  const loaded = [...log.matchAll(/loaded assembly from location: '.*\/out\/([^/]+\.dll)'/g)].map(([, name]) => name);
  const bound = healthy.binds.filter(({ outcome }) => outcome === "bound").map(({ path }) => basename(path));
  expect(loaded).not.toEqual([]);
  // Mono takes the local copy of this one, where the .NET Framework 4.8 unifies it with its own.
  expect(loaded.filter((name) => !bound.includes(name) && name !== "System.ValueTuple.dll")).toEqual([]);

  const fromSdk = redirectsIn(box);
  box.write(CONFIG, String(box.read(CONFIG)).replace(/\s*<assemblyBinding.*?<\/assemblyBinding>/gs, ""));
  const broken = box.json("bind", APP);
  expect(box.sn("bind", APP).status).toBe(1);
  expect(failures(broken).map(({ requested }) => requested)).toContain(refusedByMono(box));
  expect(failures(broken).filter(({ outcome }) => outcome !== "version-mismatch")).toEqual([]);
  expect(broken.redirects.map(({ name, token, newVersion }) => `${name} ${token} ${newVersion}`).sort()).toEqual(
    fromSdk,
  );
  expectMended(box);
  expect(redirectsIn(box)).toEqual(fromSdk);

  rmSync(box.path(CONFIG));
  expectMended(box);
  expect(redirectsIn(box)).toEqual(fromSdk);
});

test("the redirect that the SDK misses is found and written", () => {
  const box = built(MISSED_REDIRECT);
  expect(redirectsIn(box)).toEqual([]);
  expect(failures(box.json("bind", APP))).toMatchObject([
    {
      requested: refusedByMono(box),
      by: ["out/System.Memory.dll"],
      outcome: "version-mismatch",
      path: "out/System.Runtime.CompilerServices.Unsafe.dll",
    },
  ]);
  expectMended(box);
  expect(redirectsIn(box)).toEqual(["System.Runtime.CompilerServices.Unsafe b03f5f7f11d50a3a 4.0.4.1"]);
});

test("a library that Mono's gacutil installed is bound with --gac", () => {
  const box = sandbox({
    "key.snk": keyBytes(),
    "Lib.cs":
      '[assembly: System.Reflection.AssemblyVersion("1.2.3.4")] public class Lib { public static string Text() => "ran"; }',
    "out/App.cs": "class App { static void Main() => System.Console.Write(Lib.Text()); }",
  });
  const here = { cwd: box.folder };
  csc(["-t:library", "-keyfile:key.snk", "Lib.cs"], here);
  csc(["-r:Lib.dll", `-out:${APP}`, "out/App.cs"], here);
  run("gacutil", ["-i", "Lib.dll", "-root", "g/lib"], here);

  const requested = refusedByMono(box);
  expect(failures(box.json("bind", APP))).toMatchObject([{ requested, outcome: "not-found", path: null }]);

  expect(mono(box, { MONO_GAC_PREFIX: box.path("g") })).toMatchObject(RAN);
  const { ok, binds } = box.json("bind", APP, "--gac", "g/lib/mono/gac");
  const { outcome, path } = binds.find((bind) => bind.requested === requested);
  expect([ok, outcome, box.path(path)]).toEqual([true, "bound", ...filesUnder(box.path("g"), /^Lib\.dll$/)]);
});
