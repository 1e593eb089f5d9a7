// Writes src/binding/framework.json from the reference package of .NET Framework 4.8 and from the SDK's compiler.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { XmlFile } from "../src/binding/xml-file.js";
import { buildOracle, downloadPackages, oracle, packageFolder, sdkFolder } from "../test/support/tools.js";

interface CompilerTables {
  readonly assemblies: readonly { name: string; token: string; version: string }[];
  readonly retargets: readonly object[];
}

buildOracle();
downloadPackages();
const compiler = oracle("framework", join(sdkFolder(), "Roslyn/bincore/Microsoft.CodeAnalysis.dll")) as CompilerTables;
const list = join(
  packageFolder("Microsoft.NETFramework.ReferenceAssemblies.net48"),
  "build/.NETFramework/v4.8/RedistList/FrameworkList.xml",
);
const listed = new XmlFile(list, readFileSync(list)).elements[0].children.map(({ attributes }) => ({
  name: attributes.AssemblyName,
  token: attributes.PublicKeyToken,
  version: attributes.Version,
}));
// Where both have a name, the package is the newer.
const versions = new Map(
  [...compiler.assemblies, ...listed].map(({ name, token, version }) => [`${name}/${token}`.toLowerCase(), version]),
);
const table = { assemblies: Object.fromEntries([...versions].sort()), retargets: compiler.retargets };
writeFileSync("src/binding/framework.json", `${JSON.stringify(table, null, 2)}\n`);
console.log(`${listed.length} listed names, ${versions.size - listed.length} more from the compiler`);
