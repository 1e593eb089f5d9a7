// The redirects that mend a walk's failures, and where each belongs.
import type { App } from "./app.js";
import type { RedirectRule } from "./config.js";
import { compareVersions, familyOf, type Identity, isBetween } from "./identity.js";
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
  const { mendedBy: newVersion, file, decision } = binds.find(({ mendedBy }) => mendedBy) ?? {};
  if (!newVersion || !token || !decision) return undefined;
  const [low, high] = rangeAround(decision.asked.version, newVersion, binds);
  const isInRange = (bind: Reached): boolean => versionsOf([bind]).every((version) => isBetween(low, version, high));

  const rules = app.config
    .redirects(asked)
    .filter(({ flaw, element }) => !flaw && app.configFile?.elements.includes(element));
  const usersOf = ({ element }: RedirectRule): Reached[] =>
    binds.filter((bind) => bind.decision?.appRule?.element === element);
  const stale =
    rules.find((rule) => usersOf(rule).some((bind) => isFailure(bind) && isInRange(bind))) ??
    rules.find((rule) => usersOf(rule).every(isInRange));
  return {
    redirect: { name, token, culture, oldVersion: `${low}-${high}`, newVersion },
    stale: stale?.element,
    downFrom: file && compareVersions(newVersion, high) < 0 ? high : undefined,
  };
}

/**
 * From zero to the highest version that is asked for or found, but short of any that already binds to another file,
 * as in the GAC or by a codeBase. What lies beyond such a one gets a redirect of its own in the next round.
 */
function rangeAround(failing: string, target: string, binds: readonly Reached[]): [low: string, high: string] {
  const kept = versionsOf(
    binds.filter(({ outcome, file }) => outcome === "bound" && file?.identity.version !== target),
  );
  const reachable = [target, ...versionsOf(binds)]
    .filter(
      (version) => !kept.some((other) => isBetween(failing, other, version) || isBetween(version, other, failing)),
    )
    .sort(compareVersions);
  const hasFloor = kept.some((version) => compareVersions(version, failing) < 0);
  return [hasFloor ? (reachable[0] ?? failing) : "0.0.0.0", reachable.at(-1) ?? failing];
}

function versionsOf(binds: readonly Reached[]): string[] {
  return binds.flatMap(({ decision }) => decision?.asked.version ?? []);
}
