// The groups of assemblies that load together, and how the references in each fare.
import { StrongNameError } from "../../base/errors.js";
import { type AssemblyFile, AssemblyFiles } from "../../binding/assembly-file.js";
import { explainBinding } from "../../binding/explain.js";
import { Finder } from "../../binding/finder.js";
import type { Bind, Redirect } from "../../binding/report.js";
import type { FileTree } from "../../sets/file-tree.js";
import type { Finding } from "../../strong-name/findings.js";
import { bindsOnCore } from "./core-binds.js";

export interface Scope {
  /** A program or a folder. An archive counts as a folder. */
  readonly path: string;
  /** An `app` must bring all that it needs. What `libraries` lack, the app that uses them may bring. */
  readonly kind: "app" | "libraries";
  readonly runtime: ".NET Framework" | ".NET";
  readonly binds: readonly Bind[];
  /** What `sn bind --fix` would write. */
  readonly fix?: { readonly redirects: readonly Redirect[]; readonly config: File };
  readonly notes?: readonly Finding[];
  /** Why it could not be followed. */
  readonly fault?: string;
}

export async function scopesOf(tree: FileTree, paths: readonly string[], onRead?: () => void): Promise<Scope[]> {
  const { basename, dirname } = tree.paths;
  const [files, finder] = [new AssemblyFiles(tree), new Finder(tree)];
  const folders = new Map<string, AssemblyFile[]>();
  for (const path of paths) {
    const file = await files.read(path);
    onRead?.();
    if (!file.identity) continue;
    // No reference leads to a satellite.
    if (file.identity.culture !== "neutral") continue;
    const neighbours = folders.get(dirname(path));
    if (neighbours) neighbours.push(file);
    else folders.set(dirname(path), [file]);
  }

  const scopes: Scope[] = [];
  for (const [folder, assemblies] of folders) {
    const isCore =
      assemblies.some(({ isForCore }) => isForCore) ||
      finder.names(folder).some((name) => /\.runtimeconfig\.json$/i.test(name));
    const programs = assemblies.filter(({ path, isForCore }) => /\.exe$/i.test(path) && !isForCore);
    const isWebApp = /^bin$/i.test(basename(folder)) && finder.find(dirname(folder), "web.config") !== undefined;
    const apps = isWebApp && !isCore ? [dirname(folder)] : programs.map(({ path }) => path);
    for (const root of apps) scopes.push(await onFramework(tree, files, root, "app", [root]));
    if (isCore) scopes.push({ path: folder, kind: "libraries", runtime: ".NET", binds: bindsOnCore(assemblies) });
    else if (apps.length === 0) {
      const roots = assemblies.map(({ path }) => path);
      scopes.push(await onFramework(tree, files, folder, "libraries", roots));
    }
  }
  return scopes.filter(({ binds, fault }) => binds.length > 0 || fault);
}

/** Each library that no earlier one has led to is taken for a plug-in. */
async function onFramework(
  tree: FileTree,
  files: AssemblyFiles,
  path: string,
  kind: Scope["kind"],
  roots: readonly string[],
): Promise<Scope> {
  const scope = { path, kind, runtime: ".NET Framework" } as const;
  const binds = new Map<string, Bind>();
  let forApp: Pick<Scope, "fix" | "notes"> = {};
  const reached = new Set<string | null>();
  try {
    for (const root of roots) {
      if (reached.has(root)) continue;
      const { report, fix: mended } = await explainBinding(tree, { root }, files);
      // A library's own faults are in the verdict.
      for (const bind of report.binds.filter(({ by }) => kind === "app" || by.length > 0)) {
        const key = `${bind.outcome} ${bind.requested} ${bind.path}`;
        binds.set(key, { ...bind, by: [...new Set([...(binds.get(key)?.by ?? []), ...bind.by])] });
        reached.add(bind.path);
      }
      // A library's config does not count: its host's does.
      if (kind === "app") {
        const name = tree.paths.basename(report.config);
        const config = mended && new File([mended.bytes.slice()], name, { type: "application/octet-stream" });
        forApp = { notes: report.notes, fix: config && { redirects: report.redirects, config } };
      }
    }
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    return { ...scope, binds: [], fault: error.message };
  }
  return { ...scope, binds: [...binds.values()], ...forApp };
}
