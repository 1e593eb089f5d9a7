// Every bind that the roots can lead to. References load lazily, so what no type leads to is never asked for.
import type { App } from "./app.js";
import type { AssemblyFile, Reference } from "./assembly-file.js";
import { displayName, type PartialName } from "./identity.js";
import { judge } from "./judge.js";
import { type Resolution, resolve } from "./resolve.js";

export interface Reached extends Resolution {
  readonly requested: string;
  readonly by: Set<string>;
  /** The shortest way from the root to one that asks. */
  readonly chain: readonly string[];
}

interface Asker {
  readonly path: string;
  readonly chain: readonly string[];
  readonly isSigned: boolean;
}

interface Request {
  readonly asker: Asker;
  readonly name: PartialName;
  readonly types?: () => Promise<readonly string[]>;
}

export async function walk(app: App, loadedByName: readonly PartialName[]): Promise<Reached[]> {
  const { files, finder, rootFile, root } = app;
  const binds = new Map<string, Reached>();
  const askers = new Map<AssemblyFile, Asker>();
  const forwarded = new Set<string>();
  const queue: Request[] = [];

  const enter = async (file: AssemblyFile, chain: readonly string[]): Promise<Asker> => {
    const asker = { path: file.path, chain: [...chain, file.path], isSigned: file.identity.token !== null };
    askers.set(file, asker);
    const ask = (module: string, references: readonly Reference[]): void => {
      for (const name of references) queue.push({ asker, name, types: () => files.typesUsed(module, name) });
    };
    ask(file.path, file.references);
    for (const { name, hasMetadata } of file.members) {
      const module = hasMetadata ? finder.find(finder.tree.paths.dirname(file.path), name) : undefined;
      if (module !== undefined) ask(module, await files.referencesOf(module));
    }
    return asker;
  };

  if (rootFile) {
    const { step = "", ...verdict } = judge(app, rootFile.identity, rootFile);
    const requested = displayName(rootFile.identity);
    if (step) binds.set("", { ...verdict, requested, by: new Set(), chain: [], path: root, steps: [step] });
    await enter(rootFile, []);
  }
  const host = { path: root, chain: [root], isSigned: false };
  for (const name of [...(rootFile ? [] : await webAssemblies(app)), ...loadedByName])
    queue.push({ asker: host, name });

  for (const { asker, name, types } of queue) {
    const requested = displayName(name);
    // Who asks matters only where there is no token.
    const key = `${requested.toLowerCase()} ${name.token === null && asker.isSigned}`;
    const bind = binds.get(key) ?? {
      ...(await resolve(app, name, asker.isSigned)),
      requested,
      by: new Set<string>(),
      chain: asker.chain,
    };
    binds.set(key, bind);
    bind.by.add(asker.path);
    // Going on through a mismatched file finds in one run what would fail next.
    const { file, outcome } = bind;
    if (!file || outcome === "bad-image") continue;
    const next = askers.get(file) ?? (await enter(file, asker.chain));
    for (const type of file.forwarders.size > 0 && types ? await types() : []) {
      const target = file.forwarders.get(type);
      if (target && forwarded.size < forwarded.add(`${file.path}\0${type}`).size)
        queue.push({ asker: next, name: target, types: async () => [type] });
    }
  }
  return [...binds.values()];
}

/** ASP.NET loads every managed dll in bin by its simple name. */
async function webAssemblies({ finder, files, home }: App): Promise<PartialName[]> {
  const names: PartialName[] = [];
  for (const name of finder.names(home).filter((file) => /\.dll$/i.test(file))) {
    const { state } = await files.read(finder.tree.paths.join(home, name));
    if (state !== "native" && state !== "module") names.push({ name: name.slice(0, -".dll".length) });
  }
  return names;
}
