// Names from a file or an argument that become part of a path in the cache.
import { StrongNameError } from "../../base/errors.js";
import { sameText } from "../../base/text.js";
import { manifestNames } from "../../binding/gac.js";
import type { Identity } from "../../binding/identity.js";
import { SYSTEM } from "../path-syntax.js";
import { STAGING_FOLDER } from "./change.js";

export function isPlainName(name: string): boolean {
  return !/^\.{0,2}$|[/\\:\p{Cc}]/u.test(name) && !SYSTEM.nameFault(name) && !sameText(name, STAGING_FOLDER);
}

export function requireInstallableNames({ name, culture }: Identity, members: readonly string[]): void {
  const refuse = (reason: string): never => {
    throw new StrongNameError("invalid-argument", reason, "Build it again with another.");
  };
  // A display name drops spaces at its ends, so such an entry could never be removed.
  if (!isPlainName(name) || name !== name.trim()) refuse(`Its name, "${name}", is no plain file name.`);
  if (!/^[\w-]+$/.test(culture)) refuse(`Its culture, "${culture}", is not the name of one.`);
  for (const member of members) {
    if (!isPlainName(member)) refuse(`The name of its member file "${member}" is no plain file name.`);
    if (manifestNames(name).some((manifest) => sameText(manifest, member)))
      refuse(`Its member file ${member} has a name that the cache takes for the assembly itself.`);
  }
}
