// References under .NET (Core), which takes any equal or higher version, whatever the token.
import type { AssemblyFile } from "../../binding/assembly-file.js";
import { compareVersions, displayName, type Identity } from "../../binding/identity.js";
import type { Bind } from "../../binding/report.js";

/** .NET has no fixed list of these, as the .NET Framework has. */
const RUNTIME_NAME = /^(System|Microsoft\.(CSharp|VisualBasic|Win32)|mscorlib|netstandard|WindowsBase)(\.|$)/;

/** Among the assemblies of one folder. */
export function bindsOnCore(assemblies: readonly AssemblyFile[]): Bind[] {
  const isSelfContained = assemblies.some(({ identity }) => identity.name === "System.Private.CoreLib");
  const own = assemblies.filter(({ identity }) => !isSelfContained || !RUNTIME_NAME.test(identity.name));
  const byName = new Map(own.map((file) => [file.identity.name.toLowerCase(), file]));
  const binds = new Map<string, Bind & { by: string[] }>();
  for (const { path, references } of own) {
    for (const reference of references) {
      const requested = displayName(reference);
      const file = byName.get(reference.name.toLowerCase());
      const bind = binds.get(requested) ?? {
        requested,
        effective: requested,
        by: [],
        chain: [path],
        ...fare(reference, file),
      };
      bind.by.push(path);
      binds.set(requested, bind);
    }
  }
  return [...binds.values()];
}

function fare({ name, version }: Identity, file?: AssemblyFile): Pick<Bind, "outcome" | "path" | "steps" | "cure"> {
  if (!file) return { outcome: RUNTIME_NAME.test(name) ? "framework" : "not-found", path: null, steps: [], cure: null };
  const { path, identity } = file;
  if (compareVersions(identity.version, version) >= 0) return { outcome: "bound", path, steps: [], cure: null };
  const steps = [`${path} has the version ${identity.version}, and .NET takes only an equal or higher one.`];
  return { outcome: "version-mismatch", path, steps, cure: `Deploy ${version} or later.` };
}
