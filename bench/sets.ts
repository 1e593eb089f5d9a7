import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { verifyPaths } from "../src/node/index.js";
import { buildOracle, downloadPackages, MONO_FOLDER, MONO_SN, ORACLE, packageFolder } from "../test/support/tools.js";
import { KEY, makeAssembly } from "./assemblies.js";
import { race } from "./measure.js";

const UNSIGNED_PACKAGES = ["Fastenshtein", "Flurl", "Flurl.Http", "Hashids.net", "Slugify.Core", "Sprache"];

export async function verifySet(folder: string): Promise<void> {
  const paths: string[] = [];
  for (let index = 0; index < 2000; index++)
    paths.push(await makeAssembly(join(folder, `${index}.dll`), 196e3 + (index % 16) * 512));
  const list = join(folder, "list.txt");
  writeFileSync(list, paths.join("\n"));
  buildOracle();

  const work = "sn verify, 2,000 files of 200 KB";
  const openssl = { name: "openssl sha1", command: ["openssl", "sha1", ...paths] };
  race(work, 15, ["verify", folder], openssl, 1.5);
  race(`${work}, one thread`, 9, ["verify", folder, "--jobs", "1"], openssl);
  race(work, 3, ["verify", folder], { name: "the .NET checker", command: ["dotnet", ORACLE, "check", list] });
  const loop = ["sh", "-ec", 'for file; do "$0" -vf "$file"; done', MONO_SN, ...paths.slice(0, 200)];
  race("sn verify, 200 of those files", 1, ["verify", ...paths.slice(0, 200)], {
    name: "Mono's sn in a loop",
    command: loop,
  });
}

export async function addNames(folder: string): Promise<void> {
  buildOracle();
  downloadPackages();
  const packages = UNSIGNED_PACKAGES.map((name) => join(packageFolder(name), "lib/netstandard2.0", `${name}.dll`));
  await raceCecil("unsigned NuGet libraries", packages, join(folder, "nuget"));
  const profile = join(MONO_FOLDER, "4.5");
  const libraries = readdirSync(profile).filter((name) => /^(System|mscorlib).*\.dll$/.test(name));
  await raceCecil(
    "of Mono's class libraries",
    libraries.map((name) => join(profile, name)),
    join(folder, "mono"),
  );
}

async function raceCecil(what: string, paths: readonly string[], folder: string): Promise<void> {
  const [set, out] = [join(folder, "set"), join(folder, "out")];
  for (const path of [set, out]) mkdirSync(path, { recursive: true });
  for (const path of paths) copyFileSync(path, join(set, basename(path)));
  const tokens = new Set((await verifyPaths([set])).files.flatMap(({ token }) => token ?? []));
  const ours = [
    "sign",
    set,
    "--add",
    "--key",
    KEY,
    "--out",
    out,
    ...[...tokens].flatMap((token) => ["--replace-key", token]),
  ];
  const cecil = { name: "Mono.Cecil", command: ["dotnet", ORACLE, "cecil-sign", set, out, KEY] };
  race(`sn sign --add, ${paths.length} ${what}`, 7, ours, cecil, 0.5);
}
