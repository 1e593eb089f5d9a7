// Other people's tools. A missing one fails the test that needs it. The benchmarks use them too, hence the types.
import { type SpawnSyncOptions, type SpawnSyncReturns, spawnSync } from "node:child_process";
import { readdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./paths.js";

const CACHE = join(ROOT, ".cache");
const PACKAGES = join(CACHE, "nuget");
export const MONO_SN = "/usr/bin/sn";
export const MONO_FOLDER = "/usr/lib/mono";

export function attempt(command: string, args: string[], options: SpawnSyncOptions = {}): SpawnSyncReturns<string> {
  const result = spawnSync(command, args, { maxBuffer: 2 ** 30, ...options, encoding: "utf8" });
  if (result.error) throw new Error(`Cannot run ${command}; .ci/run shows how to install it. ${result.error}`);
  return result;
}

export function run(command: string, args: string[], options: SpawnSyncOptions = {}): string {
  const { status, stdout, stderr } = attempt(command, args, options);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return stdout;
}

export function dotnet(args: string[], options: SpawnSyncOptions = {}): string {
  const env = { ...process.env, UseSharedCompilation: "false", MSBUILDDISABLENODEREUSE: "1", NuGetAudit: "false" };
  return run("dotnet", args, { ...options, env: { ...env, ...options.env } });
}

export function dotnetRoot() {
  return dirname(realpathSync(run("which", ["dotnet"]).trim()));
}

function newest(folder: string): string {
  const versions = readdirSync(folder).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return join(folder, versions.at(-1) ?? "");
}

export function sdkFolder(): string {
  return newest(join(dotnetRoot(), "sdk"));
}

/** The flags of the documented recipe. */
export function sdkRoots(): string[] {
  const list = (name: string): string => join(sdkFolder(), `trustedroots/${name}.pem`);
  return ["--ca", list("codesignctl"), "--timestamp-ca", list("timestampctl")];
}

/** Roslyn against Mono's class libraries, so that its output runs on Mono and on dotnet alike. */
export function csc(args: string[], options: SpawnSyncOptions = {}): string {
  const compiler = join(sdkFolder(), "Roslyn/bincore/csc.dll");
  const references = ["mscorlib", "System", "System.Core"].map((name) => `-r:${MONO_FOLDER}/4.7.2-api/${name}.dll`);
  return dotnet(
    [compiler, "-nologo", "-noconfig", "-nostdlib", "-deterministic", "-optimize", ...references, ...args],
    options,
  );
}

export function buildOracle() {
  dotnet(["build", join(ROOT, "test/interop/oracle"), "-c", "Release", "--artifacts-path", join(CACHE, "oracle")]);
}

export const ORACLE = join(CACHE, "oracle/bin/Oracle/release/Oracle.dll");

export function oracle(...args: string[]): unknown {
  return JSON.parse(dotnet([ORACLE, ...args]));
}

/** Runs an oracle command that takes a file with one path a line. */
export function oracleOnEach(command: string, paths: string[], folder: string): unknown {
  const list = join(folder, "oracle-list.txt");
  writeFileSync(list, paths.join("\n"));
  return oracle(command, list);
}

export function downloadPackages() {
  const project = join(ROOT, "test/interop/packages");
  dotnet(["restore", project, "--packages", PACKAGES, "--artifacts-path", join(CACHE, "packages")]);
}

/** The folder of a package that `Packages.csproj` names. */
export function packageFolder(name: string): string {
  return newest(join(PACKAGES, name.toLowerCase()));
}
