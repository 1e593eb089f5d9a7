// One bind, from the name to its outcome and its cure.
import { sameText } from "../base/text.js";
import type { App } from "./app.js";
import type { AssemblyFile } from "./assembly-file.js";
import { ignoredStep } from "./config.js";
import { CORE_LIBRARY, installedVersion, isUnified } from "./framework.js";
import { cacheEntries } from "./gac.js";
import {
  compareVersions,
  displayName,
  type Identity,
  isComplete,
  type PartialName,
  parseDisplayName,
} from "./identity.js";
import { judge, unloadable, type Verdict } from "./judge.js";
import { locate, probe } from "./locate.js";
import { applyPolicy, type Decision } from "./policy.js";

export interface Resolution extends Verdict {
  readonly steps: readonly string[];
  /** Undefined for a partial name that was never completed. */
  readonly decision?: Decision;
  readonly path?: string;
  /** The assembly that was found, right or wrong. */
  readonly file?: AssemblyFile;
  readonly codeBase?: string;
  /** The version to which a redirect in the app's config must send it. */
  readonly mendedBy?: string;
}

const UNSEEN = "sn cannot see what the app loads by AssemblyResolve or LoadFrom, or has embedded.";

export async function resolve(app: App, requested: PartialName, isAskerSigned: boolean): Promise<Resolution> {
  const steps: string[] = [];
  const name = isComplete(requested) ? requested : await completed(app, requested, steps);
  if ("outcome" in name) return name;
  const resolution = await attempt(app, name, isAskerSigned, steps);
  return { ...resolution, ...(await remedy(app, resolution)) };
}

async function attempt(
  app: App,
  name: Identity,
  isAskerSigned: boolean,
  steps: string[],
  assumed?: string,
): Promise<Resolution & { decision: Decision }> {
  const decision = await applyPolicy(app, name, steps, assumed);
  if (decision.isFramework) return { outcome: "framework", steps, decision };
  const { path, isInCache, codeBase } = locate(app, decision.effective, decision.chooser, steps);
  if (path === undefined) return { outcome: "not-found", steps, decision, codeBase };
  const file = await app.files.read(path);
  const verdict = judge(app, decision.effective, file, { isInCache, isAskerSigned });
  const which = file.identity ? `, which is ${displayName(file.identity)}` : "";
  steps.push(`Found ${path}${isInCache ? " in the GAC" : ""}${which}.`, ...(verdict.step ? [verdict.step] : []));
  return { ...verdict, steps, decision, path: file.path, file: file.identity && file, codeBase };
}

/** A partial name is only probed for, and the file says the rest. */
async function completed(app: App, partial: PartialName, steps: string[]): Promise<Identity | Resolution> {
  if (sameText(partial.name, CORE_LIBRARY.name)) return CORE_LIBRARY;
  const plain = (text: string): string => text.replace(/\s/g, "").toLowerCase();
  for (const setting of app.config.settings("qualifyAssembly")) {
    const { attributes, place } = setting.element;
    if (plain(attributes.partialName ?? "") !== plain(displayName(partial))) continue;
    const full = setting.flaw ? undefined : qualified(attributes.fullName ?? "");
    if (full) {
      steps.push(`The qualifyAssembly at ${place} makes it ${displayName(full)}.`);
      return full;
    }
    steps.push(ignoredStep({ ...setting, flaw: setting.flaw ?? "its fullName is not a full display name" }));
  }
  const path = probe(app, partial, steps);
  if (path === undefined) {
    const cure = `Deploy it, or give its full name: a partial one reaches neither the framework nor the GAC. ${UNSEEN}`;
    return { outcome: "not-found", steps, cure };
  }
  const file = await app.files.read(path);
  if (file.identity) {
    steps.push(`The name is partial, so ${path} supplies the rest.`);
    return { ...file.identity, ...partial };
  }
  return { ...unloadable(file), path, steps: [...steps, `Found ${path}.`, file.fault] };
}

function whereToGet(app: App, { asked, effective, finalRule }: Decision): string {
  if (finalRule && effective.version !== asked.version)
    return `Deploy ${effective.version}, or correct or remove the redirect at ${finalRule.element.place}.`;
  const [cached] = cacheEntries(app.finder, app.caches, effective);
  if (cached) return `Deploy it, or add a redirect to the GAC's ${cached.version}.`;
  return installedVersion(asked)
    ? "It is newer than what .NET Framework 4.8 has. Deploy its package, or a build of the asker that is for the .NET Framework."
    : "Deploy it, or name the GAC that has it with --gac.";
}

function qualified(fullName: string): Identity | undefined {
  try {
    const name = parseDisplayName(fullName);
    return isComplete(name) ? name : undefined;
  } catch {
    return undefined;
  }
}

/** Offers a redirect only after trying it. */
async function remedy(
  app: App,
  { outcome, decision, file, codeBase }: Resolution & { decision: Decision },
): Promise<Pick<Resolution, "cure" | "mendedBy">> {
  if (outcome !== "version-mismatch" && outcome !== "not-found") return {};
  const { asked, effective, appRule, finalRule } = decision;
  const installed = installedVersion(asked);
  const target = file?.identity.version ?? (finalRule && isUnified(asked) ? installed : undefined);
  const atCodeBase =
    codeBase && `No redirect can help. Correct the codeBase at ${codeBase}, or deploy ${effective.version} there.`;
  if (target === undefined) return { cure: atCodeBase ?? `${whereToGet(app, decision)} ${UNSEEN}` };
  if (appRule && !app.configFile?.elements.includes(appRule.element))
    return { cure: `Set newVersion to ${target} at ${appRule.element.place}. --fix does not edit a linked config.` };

  const tried = await attempt(app, asked, false, [], target);
  const overruling = tried.decision.finalRule;
  if (!["bound", "framework", "bad-signature"].includes(tried.outcome)) {
    const cure = overruling
      ? `No redirect in the app's config can help, since ${overruling.element.place} comes after it. Deploy ${effective.version}, change that file, or turn a publisher policy off with <publisherPolicy apply="no"/>.`
      : (atCodeBase ?? `No redirect can help. Deploy version ${effective.version}.`);
    return { cure };
  }
  const change = appRule ? `Make the redirect at ${appRule.element.place} send it` : "Redirect it";
  const isDown = file && compareVersions(target, asked.version) < 0;
  const caveat = isDown
    ? ` That is a downgrade, which may lack members that are used; to deploy ${asked.version} is safer.`
    : "";
  const isOld = !isDown && file && appRule && compareVersions(target, appRule.newVersion) < 0;
  const doubt = isOld ? ` Or an old file was deployed: replace it with ${appRule.newVersion}.` : "";
  const next = tried.outcome === "bad-signature" ? " Its signature will then fail too." : "";
  return { mendedBy: target, cure: `${change} to ${target}: run this again with --fix.${caveat}${doubt}${next}` };
}
