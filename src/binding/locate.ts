// The one file that the runtime would try for a name. Right or wrong, it looks no further.
import type { App } from "./app.js";
import { type Config, ignoredStep } from "./config.js";
import { isRemote } from "./finder.js";
import { cacheEntries } from "./gac.js";
import type { Identity, PartialName } from "./identity.js";

export interface Location {
  readonly path: string | undefined;
  readonly isInCache?: boolean;
  /** Where the codeBase stands that named it. */
  readonly codeBase?: string;
}

export function locate(app: App, name: Identity, chooser: Config, steps: string[]): Location {
  const installed = cacheEntries(app.finder, app.caches, name);
  const cached = installed.find(({ version }) => version === name.version);
  if (cached) return { path: cached.path, isInCache: true };
  if (installed.length > 0) steps.push(`The GAC has only ${installed.map(({ version }) => version).join(", ")}.`);

  for (const setting of chooser.codeBases(name)) {
    if (setting.flaw) {
      steps.push(ignoredStep(setting));
      continue;
    }
    const { place, attributes } = setting.element;
    const { href = "" } = attributes;
    const path = app.finder.follow(app.base, href);
    const miss = isRemote(href) ? ", which sn does not fetch" : ", which is not there";
    steps.push(`The codeBase at ${place} names ${href}${path === undefined ? miss : ""}.`);
    return { path, codeBase: place };
  }
  return { path: probe(app, name, steps) };
}

export function probe(app: App, { name, culture = "neutral" }: PartialName, steps: string[]): string | undefined {
  const above = culture === "neutral" ? [] : [culture];
  const within = (file: string): string[][] => [
    [...above, file],
    [...above, name, file],
  ];
  for (const extension of [".dll", ".exe"]) {
    for (const folder of app.probed) {
      for (const parts of within(name + extension)) {
        const path = app.finder.find(folder, ...parts);
        if (path !== undefined) return path;
      }
    }
  }
  const tried = within(`${name}.dll`).map((parts) => parts.join("/"));
  const folders = app.probed.map((folder) => (folder === "." ? "the current folder" : folder));
  steps.push(...app.probingSteps, `There is no ${tried.join(" or ")}, nor such an .exe, in ${folders.join(", ")}.`);
  return undefined;
}
