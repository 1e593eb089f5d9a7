// Which key the new assembly gets, and whether it may have one.
import { PublicKey } from "../keys/public-key.js";
import { type NamingOptions, requireSigningWay } from "../strong-name/new-assembly.js";
import { failingAs, refusal, type Warn } from "./messages.js";
import type { ModuleReferences } from "./module-references.js";
import type { LinkOptions } from "./options.js";
import type { Settings } from "./settings.js";

export async function namingOf(options: LinkOptions, settings: Settings, warn: Warn): Promise<NamingOptions> {
  const { publicSign } = options;
  // A module's attribute cannot know of /publicsign.
  const delaySign = publicSign ? options.delaySign : settings.delaySign;
  const key = options.key ?? (await keyNamedByModule(options, settings));
  if (delaySign && !key)
    warn("delay-without-key", "There is no key, so the assembly is unsigned and not delay-signed.");
  const fault = key instanceof PublicKey && !publicSign ? "no-private-key" : "bad-value";
  failingAs(fault, undefined, () => requireSigningWay({ key, delaySign, publicSign }));
  return { key, delaySign, publicSign };
}

async function keyNamedByModule(
  { findKey }: LinkOptions,
  { keyFile, keyName }: Settings,
): Promise<NamingOptions["key"]> {
  if (keyFile === undefined && keyName === undefined) return undefined;
  if (findKey) return findKey({ keyFile, keyName });
  throw refusal("unreadable-key", `A module asks for the key ${keyName ?? keyFile}.`, 'Pass it as "key".');
}

/** The .NET Framework loads no unsigned assembly for a signed one. */
export function requireSignedReferences(modules: readonly ModuleReferences[]): void {
  for (const { module, assemblies } of modules) {
    const unsigned = assemblies.find(({ token, isRedirected }) => token === null && !isRedirected);
    if (!unsigned) continue;
    const fix = "Give that one a strong name with sn sign --add, and compile the module again.";
    throw refusal("unsigned-reference", `It refers to ${unsigned.name}, which has no strong name.`, fix, module.path);
  }
}
