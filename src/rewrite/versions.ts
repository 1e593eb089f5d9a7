// The .NET Framework takes any version of an assembly that has no strong name, and only the very version of one that has.
import { isForCore } from "../metadata/attributes.js";
import type { AssemblyReference } from "../metadata/manifest.js";
import { type Assembly, referenceToken } from "../strong-name/assembly.js";
import type { Finding } from "../strong-name/findings.js";
import { identityBeside, type OpenSibling } from "../strong-name/member-files.js";
import type { Renames } from "./renames.js";

/** For the references that get a token. Of several copies in the set, the one beside the assembly is the one that loads. */
export async function versionWarnings(
  { metadata }: Assembly,
  references: readonly AssemblyReference[],
  renames: Renames,
  openSibling: OpenSibling,
): Promise<Finding[]> {
  const warnings: Finding[] = [];
  for (const reference of references) {
    const { name, version } = reference;
    const versions = renames.versionsOf(name);
    if (versions.every((other) => other === version)) continue;
    const shipped =
      (await identityBeside(name, openSibling))?.version ?? (versions.includes(version) ? version : versions[0]);
    if (shipped === version) continue;
    const token = renames.keyFor(name, referenceToken(reference))?.token;
    warnings.push({
      code: "redirect-needed",
      message: `It was built against ${name} ${version}, but the set has ${shipped}. With the token ${token}, the .NET Framework loads that only if the program's .config has a binding redirect from ${version} to ${shipped}. Write it with sn bind <program> --fix.`,
    });
  }
  // .NET Core has no redirects, and a strong name changes nothing in how it binds.
  return warnings.length > 0 && isForCore(metadata) ? [] : warnings;
}
