// From the name that is asked for to the name that is sought.
import { sameText } from "../base/text.js";
import type { App } from "./app.js";
import { Config, covers, ignoredStep, type RedirectRule, readXml } from "./config.js";
import { CORE_LIBRARY, installedVersion, isUnified, retargeted } from "./framework.js";
import { cacheEntries } from "./gac.js";
import { compareVersions, displayName, type Identity } from "./identity.js";

export interface Decision {
  /** After retargeting, which is the name that a redirect must match. */
  readonly asked: Identity;
  readonly effective: Identity;
  readonly isFramework: boolean;
  /** The config whose codeBase counts. */
  readonly chooser: Config;
  readonly appRule?: RedirectRule;
  /** The last to match. */
  readonly finalRule?: RedirectRule;
}

/** `assumed` stands in for the app's redirects, to learn whether one to that version would help. */
export async function applyPolicy(app: App, requested: Identity, steps: string[], assumed?: string): Promise<Decision> {
  const asked = (requested.isRetargetable && retargeted(requested)) || requested;
  if (asked !== requested) steps.push(`It is retargetable, and becomes ${displayName(asked)}.`);
  const unchanged = { asked, effective: { ...asked, isRetargetable: false }, isFramework: false, chooser: app.config };
  if (sameText(asked.name, CORE_LIBRARY.name) || asked.isWindowsRuntime) {
    steps.push(asked.isWindowsRuntime ? "Windows supplies it." : "Any mscorlib is the runtime's own.");
    return { ...unchanged, effective: asked.isWindowsRuntime ? asked : CORE_LIBRARY, isFramework: true };
  }
  if (asked.token === null) return unchanged;

  let effective = { ...unchanged.effective, version: assumed ?? asked.version };
  let chooser = app.config;
  const redirect = (config: Config | undefined, whose: string): RedirectRule | undefined => {
    const rule = config && firstMatch(config, effective, whose, steps);
    if (config && rule) [effective, chooser] = [{ ...effective, version: rule.newVersion }, config];
    return rule;
  };
  const appRule = assumed ? undefined : redirect(app.config, "The redirect");
  const publisherRule = redirect(await publisherPolicy(app, effective, steps), "The publisher policy");
  const finalRule = redirect(app.machineConfig, "The machine's redirect") ?? publisherRule ?? appRule;

  const installed = installedVersion(effective);
  const isFramework = finalRule || assumed ? effective.version === installed : isUnified(effective);
  if (isFramework && installed) {
    steps.push(`The framework supplies it, as version ${installed}.`);
    effective = { ...effective, version: installed };
  } else if (finalRule && isUnified(asked)) {
    steps.push(`That cancels unification: the framework's own ${installed} is no longer used.`);
  }
  return { asked, effective, isFramework, chooser, appRule, finalRule };
}

function firstMatch(config: Config, name: Identity, whose: string, steps: string[]): RedirectRule | undefined {
  const rules = config.redirects(name);
  const match = rules.find((rule) => covers(rule, name.version));
  for (const rule of rules) {
    const { place, attributes } = rule.element;
    if (rule === match) steps.push(`${whose} at ${place} sends ${name.version} to ${rule.newVersion}.`);
    else if (rule.flaw) steps.push(ignoredStep(rule));
    else if (!match) steps.push(`${whose} at ${place} is for ${attributes.oldVersion}, and so misses ${name.version}.`);
    else if (covers(rule, name.version)) steps.push(ignoredStep({ ...rule, flaw: "an earlier one matches" }));
  }
  return match;
}

async function publisherPolicy(app: App, name: Identity, steps: string[]): Promise<Config | undefined> {
  const { finder, files, caches, config, bitness } = app;
  const policyName = `policy.${name.version.split(".", 2).join(".")}.${name.name}`;
  const entries = cacheEntries(finder, caches, { ...name, name: policyName });
  const [newest] = entries.sort((a, b) => compareVersions(b.version, a.version));
  if (!newest) return undefined;
  if (config.skipsPublisherPolicy(name)) {
    steps.push(`The config turns off the publisher policy ${newest.path}.`);
    return undefined;
  }
  const policy = await files.read(newest.path);
  const member = policy.identity && policy.members[0];
  const path = member && finder.find(finder.tree.paths.dirname(newest.path), member.name);
  if (path !== undefined) return new Config((await readXml(finder.tree, path)).elements, bitness);
  steps.push(`The publisher policy ${newest.path} is ignored: it has no config beside it.`);
  return undefined;
}
