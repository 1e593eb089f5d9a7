// The redirects that mend a walk's failures, and where each belongs.
import type { App } from "./app.js";
import { compareVersions, familyOf, type Identity } from "./identity.js";
import { isFailure, type Redirect } from "./report.js";
import type { Reached } from "./walk.js";
import type { Element } from "./xml-file.js";

export interface Mend {
  readonly redirect: Redirect;
  /** The bindingRedirect to change. A new one after it would lose to it. */
  readonly stale: Element | undefined;
  /** The highest version asked for, if a file that is older must serve. */
  readonly downFrom: string | undefined;
}

export function mendsFor(app: App, binds: readonly Reached[]): Mend[] {
  const families = new Map<string, { asked: Identity; binds: Reached[] }>();
  for (const bind of binds) {
    const asked = bind.decision?.asked;
    if (!asked) continue;
    const family = families.get(familyOf(asked)) ?? { asked, binds: [] };
    families.set(familyOf(asked), family);
    family.binds.push(bind);
  }
  return [...families.values()].flatMap((family) => mendOf(app, family.asked, family.binds) ?? []);
}

function mendOf(app: App, asked: Identity, binds: readonly Reached[]): Mend | undefined {
  const { name, culture, token } = asked;
  const { mendedBy: newVersion, file } = binds.find(({ mendedBy }) => mendedBy) ?? {};
  if (!newVersion || !token) return undefined;
  const versions = [newVersion, ...binds.flatMap(({ decision }) => decision?.asked.version ?? [])];
  const highest = versions.reduce((a, b) => (compareVersions(a, b) < 0 ? b : a));

  const rules = app.config
    .redirects(asked)
    .filter(({ flaw, element }) => !flaw && app.configFile?.elements.includes(element));
  const usersOf = (element: Element): Reached[] =>
    binds.filter(({ decision }) => decision?.appRule?.element === element);
  const stale =
    rules.find(({ element }) => usersOf(element).some(isFailure)) ??
    // A redirect that sends a working bind elsewhere is there on purpose.
    rules.find((rule) => rule.newVersion === newVersion || usersOf(rule.element).length === 0);
  return {
    redirect: { name, token, culture, oldVersion: `0.0.0.0-${highest}`, newVersion },
    stale: stale?.element,
    downFrom: file && highest !== newVersion ? highest : undefined,
  };
}
