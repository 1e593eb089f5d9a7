// A publisher policy that does nothing is found out only on a customer's machine.
import type { NamedFile } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { Config, ignoredStep } from "../binding/config.js";
import { compareVersions, type Identity } from "../binding/identity.js";
import { XmlFile } from "../binding/xml-file.js";

/** Why the policy for `target` would have no effect, as sentences. Undefined if it has one. */
export function policyFlaw(target: Identity, linked: readonly NamedFile[]): string | undefined {
  const [file] = linked;
  if (!file) return "It links no config. Add one with /link: an embedded one is not read.";
  if (target.token === null) return "It is not signed. Add the /keyfile of the assembly that it redirects.";
  const flaws = linked.map((config) => configFlaw(target, config));
  if (!flaws[0]) return undefined;
  return flaws.includes(undefined)
    ? `The runtime reads its first file, ${file.path}. Link the config first.`
    : flaws[0];
}

function configFlaw(target: Identity, { path, bytes }: NamedFile): string | undefined {
  let config: Config;
  try {
    config = new Config(new XmlFile(path, bytes).elements, undefined);
  } catch (error) {
    if (error instanceof StrongNameError) return error.message;
    throw error;
  }
  const rules = config.redirects(target);
  const isInRange = (low: string, high: string): boolean =>
    compareVersions(low, target.version, 2) <= 0 && compareVersions(target.version, high, 2) <= 0;
  if (rules.some(({ flaw, low, high }) => !flaw && isInRange(low, high))) return undefined;
  const dead = rules.find(({ flaw }) => flaw);
  const versions = target.version.split(".", 2).join(".");
  const wanted = `${path} redirects no version ${versions} of ${target.name} with the token ${target.token}.`;
  return `${wanted} ${dead ? ignoredStep(dead) : "Correct the config, or the policy's name."}`;
}
