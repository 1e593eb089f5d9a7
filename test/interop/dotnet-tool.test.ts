// StrongName.Tool, installed from a local feed, where there is no Node. Only the runtimes that can be run here are packed.
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { NODE_VERSION } from "../../packaging/pack/node-builds.js";
import { pack } from "../../packaging/pack/nuget.js";
import { runtimePackage, TOOL_PACKAGE } from "../../packaging/pack/tool-packages.js";
import { fixture, TOKEN } from "../support/fixtures.js";
import { SIGNING_KEY, signing, useBuildPackage } from "../support/msbuild.js";
import { PASSWORD } from "../support/password.js";
import { filesUnder, ROOT } from "../support/paths.js";
import { projectFile } from "../support/projects.js";
import { signingSandbox } from "../support/sandbox.js";
import { attempt, dotnet, dotnetRoot } from "../support/tools.js";
import { useWine } from "../support/wine.js";
import { zipOf } from "../support/zip.js";

const { shared, repository } = useBuildPackage();
const onWindows = useWine();
const COUNT_THREADS = 'process.on("worker", () => console.error("thread", process.version));';

beforeAll(() => {
  for (const each of [TOOL_PACKAGE, ...["linux-x64", "win-x64"].map(runtimePackage)]) pack(each, shared.feed);
});

/** Returns the sandbox, and the folder of the tool's files. */
function install(runtime) {
  const many = Array.from({ length: 600 }, (_, index) => [`set/${index}.dll`, fixture("signed.dll")]);
  const box = signingSandbox(undefined, {
    ...Object.fromEntries(many),
    "a & %b%.nupkg": zipOf({ "lib/A.dll": fixture("public-signed.dll") }),
    "key.pfx": fixture("keys/locked-rc2.pfx"),
    "password.txt": PASSWORD,
    "count.cjs": COUNT_THREADS,
  });
  dotnet(["tool", "install", "StrongName.Tool", "--tool-path", "my tools", "--source", shared.feed], {
    cwd: box.folder,
    env: { DOTNET_RUNTIME_ID: runtime, NUGET_PACKAGES: shared.cache },
  });
  const [settings] = filesUnder(box.path("my tools"), /^DotnetToolSettings/).filter((path) => path.includes(runtime));
  return [box, join(settings, "..")];
}

function expectToWork(counter, sn) {
  expect(sn(["-vf", "app.dll"]).status).toBe(1);
  for (const line of [
    ["-k", "new.snk"],
    ["page", "page.html"],
    ["al", "/embed:key.pub", "/out:linked.dll", "/keyfile:key.snk"],
    ["-R", "app.dll", "key.snk"],
    ["-vf", "app.dll"],
    ["sign", "a & %b%.nupkg", "--key", "key.pfx", "--password-file", "password.txt"],
    ["verify", "*.nupkg", "--token", TOKEN],
  ]) {
    const { status, stdout, stderr } = sn(line);
    expect(status, stdout + stderr).toBe(0);
  }
  expect(sn(["verify", "set", "--jobs", "2"], { NODE_OPTIONS: `--require ${counter}` })).toMatchObject({
    stdout: "Passed. 600 files: 600 valid.\n",
    stderr: `thread v${NODE_VERSION}\n`,
  });
  expect(sn(["verify", 'no "such" file\\'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no "such" file\\: '),
  });
}

test("on Linux it runs with an empty PATH, loads every library, and has their licences", () => {
  const [box, folder] = install("linux-x64");
  symlinkSync(box.path("my tools/sn"), box.path("link"));
  const bare = { PATH: box.path("nothing"), SN_HOME: box.home };
  expectToWork(box.path("count.cjs"), (args, env) =>
    attempt("./link", args, { cwd: box.folder, env: { ...bare, ...env } }),
  );

  const bundles = filesUnder(join(folder, "dist/cli"), /\.c?js$/).map((path) => readFileSync(path, "latin1"));
  const libraries = [...new Set(bundles.join("").match(/require\("(?!node:)[^"]+"\)/g))];
  expect(libraries.length).toBeGreaterThan(15);
  expect(attempt(join(folder, "node"), ["--eval", libraries.join(";")], { cwd: folder, env: bare })).toMatchObject({
    status: 0,
    stderr: "",
  });

  const notices = readFileSync(join(folder, "../../../THIRD-PARTY-NOTICES.txt"), "utf8");
  expect(readFileSync(join(folder, "../../../README.md"), "utf8")).toContain(`Node ${NODE_VERSION}`);
  expect(notices).toContain("Copyright Node.js contributors");
  for (const name of Object.keys(manifest.dependencies)) {
    const [licence] = filesUnder(join(ROOT, "node_modules", name), /^LICENSE$/);
    expect(notices).toContain(readFileSync(licence, "utf8").trim());
  }
});

test("on Windows .NET under Wine, its launcher hands on arguments, output and exit codes", () => {
  const [box, folder] = install("win-x64");
  // The SDK makes a shim for its own system only, so here it builds one for Windows, and fetches the runtime too.
  box.write("shim/sn.csproj", projectFile({ OutputType: "Exe", RuntimeIdentifier: "win-x64", SelfContained: true }));
  box.write("shim/Main.cs", "return 99;");
  const version = dotnet(["build", "shim", "-getProperty:BundledNETCoreAppPackageVersion", "-t:Build"], {
    cwd: box.folder,
  }).trim();
  const built = box.path("shim/bin/Debug/net10.0/win-x64");
  cpSync(join(built, "sn.exe"), join(folder, "sn.exe"));
  const framework = box.path(`dotnet/shared/Microsoft.NETCore.App/${version}`);
  const { packageFolders } = JSON.parse(box.read("shim/obj/project.assets.json"));
  const runtime = join(
    Object.keys(packageFolders)[0],
    "microsoft.netcore.app.runtime.win-x64",
    version,
    "runtimes/win-x64",
  );
  for (const file of filesUnder(runtime, /./)) cpSync(file, join(framework, basename(file)));
  cpSync(join(framework, "hostfxr.dll"), box.path(`dotnet/host/fxr/${version}/hostfxr.dll`));

  onWindows(box);
  box.write("run.cjs", START_WITH_VARIABLES);
  const exe = `S:${join(folder, "sn.exe").slice(box.folder.length)}`;
  expectToWork("S:/count.cjs", (args, env) =>
    box.wine(
      box.nodeExe,
      "run.cjs",
      JSON.stringify([exe, args, { DOTNET_ROOT: "S:\\dotnet", SN_HOME: "S:\\home", ...env }]),
    ),
  );
});

const START_WITH_VARIABLES = `const [program, args, env] = JSON.parse(process.argv[2]);
  process.exitCode = require("node:child_process").spawnSync(program, args, { stdio: "inherit", env: { ...process.env, ...env } }).status;`;

test("with no Node, or one that is too old, StrongName.Build says what to install, and then takes the local tool", () => {
  const repo = repository({
    "Lib/Lib.csproj": projectFile(signing("PublicSign")),
    "nuget.config": `<configuration><packageSources><clear /><add key="local" value="${shared.feed}" /></packageSources></configuration>`,
  });
  const env = { SIGNING_KEY, PATH: dotnetRoot(), DOTNET_CLI_HOME: repo.path("home") };
  const refused = repo.tryDotnet("build Lib", env);
  expect(refused, refused.log).toMatchObject({ status: 1, codes: ["error SN4001"] });
  expect(refused.log).toMatch(/dotnet tool install StrongName.Tool.* 1 Error\(s\)/s);

  repo.dotnet("tool install StrongName.Tool", env);
  // This Node then lacks what those before 20.19 lack.
  const old = { ...env, PATH: shared.env.PATH, OLD_NODE: "--no-experimental-require-module" };
  const { log, started } = repo.dotnet("pack Lib --no-restore -o out -v:n -p:StrongNameVerify=error", old);
  expect([started, log.match(/tool run sn -- "\w+/g).length]).toEqual([["sign", "verify"], 2]);
  expect(repo.states("out")).toEqual({ valid: 1 });
});
