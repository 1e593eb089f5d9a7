// What .NET Framework 4.8 supplies itself. `npm run framework-table` writes the table.
import table from "./framework.json" with { type: "json" };
import { compareVersions, type Identity, isBetween } from "./identity.js";

/** By "name/token" in lower case, the highest version that the framework stands in for. */
const ASSEMBLIES: Readonly<Record<string, string | undefined>> = table.assemblies;

const keyOf = ({ name, token }: Identity): string => `${name.toLowerCase()}/${token}`;

export const CORE_LIBRARY: Identity = {
  name: "mscorlib",
  version: "4.0.0.0",
  culture: "neutral",
  token: "b77a5c561934e089",
};

/** For a reference to a portable or compact framework, its name on the desktop. */
export function retargeted(asked: Identity): Identity | undefined {
  const rule = table.retargets.find(
    ({ from, low, high }) => from === keyOf(asked) && isBetween(low, asked.version, high),
  );
  return rule && { name: rule.name ?? asked.name, version: rule.version, culture: asked.culture, token: rule.token };
}

/** Undefined if the framework has no assembly of this name and token. */
export function installedVersion(name: Identity): string | undefined {
  const listed = listedVersion(name);
  // The list has the versions that compilers see, such as 4.2.0.0. The files on the machine kept 4.0.0.0.
  return listed?.startsWith("4.") ? "4.0.0.0" : listed;
}

/** Whether the framework's own assembly stands in for this version, where no redirect says otherwise. */
export function isUnified(name: Identity): boolean {
  const listed = listedVersion(name);
  return listed !== undefined && compareVersions(name.version, listed, 2) <= 0;
}

function listedVersion(name: Identity): string | undefined {
  return name.culture === "neutral" ? ASSEMBLIES[keyOf(name)] : undefined;
}
