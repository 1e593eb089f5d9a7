// The process in which names are bound: its base, its configs and its caches.
import { StrongNameError } from "../base/errors.js";
import { isFolder } from "../sets/file-tree.js";
import type { Finding } from "../strong-name/findings.js";
import { type AssemblyFile, type AssemblyFiles, type Bitness, bitnessOf } from "./assembly-file.js";
import { BINDING_NAMESPACE, Config, ignoredStep, readXml } from "./config.js";
import type { Finder } from "./finder.js";
import { type CacheBase, cacheBases } from "./gac.js";
import type { Element, XmlFile } from "./xml-file.js";

export interface BindRequest {
  /** A program, a plug-in or a web folder. */
  readonly root: string;
  readonly config?: string;
  readonly machineConfig?: string;
  readonly gacs?: readonly string[];
  /** Display names of what is loaded by name. */
  readonly references?: readonly string[];
}

/** What stays the same when the config is mended. */
export interface Host {
  readonly finder: Finder;
  readonly files: AssemblyFiles;
  readonly root: string;
  /** Undefined for a web folder. */
  readonly rootFile: AssemblyFile | undefined;
  readonly base: string;
  /** Where probing starts: the base, or a web folder's bin. */
  readonly home: string;
  /** Undefined where another program decides it. */
  readonly bitness: Bitness | undefined;
  readonly configPath: string;
  readonly machineConfig: Config | undefined;
  readonly caches: readonly CacheBase[];
  readonly notes: readonly Finding[];
}

export interface App extends Host {
  /** The app's own file, which may be edited. */
  readonly configFile: XmlFile | undefined;
  readonly config: Config;
  readonly probed: readonly string[];
  /** Why some folders are not probed. */
  readonly probingSteps: readonly string[];
  /** Why a file in the base is verified all the same, as a clause. */
  readonly noBypass: string | undefined;
}

export async function openHost(finder: Finder, files: AssemblyFiles, request: BindRequest): Promise<Host> {
  const { tree } = finder;
  const { root, config, machineConfig, gacs = [] } = request;
  for (const path of [root, config, machineConfig, ...gacs]) {
    if (path !== undefined && !tree.has(path))
      throw new StrongNameError("not-found", "There is no such file or folder.", "Check the path.", { path });
  }
  const misnamed = (path: string, reason: string): StrongNameError =>
    new StrongNameError("invalid-argument", reason, "Check the path.", { path });
  for (const path of gacs) if (!isFolder(tree, path)) throw misnamed(path, "A GAC is a folder, and this is none.");
  for (const path of [config, machineConfig])
    if (path !== undefined && isFolder(tree, path)) throw misnamed(path, "It is a folder, and not a config.");
  const rootFile = isFolder(tree, root) ? undefined : await readRootFile(finder, files, root);
  const isProgram = /\.exe$/i.test(root);
  const hostProgram = rootFile && !isProgram && config !== undefined ? programOf(finder, config) : undefined;
  const base = rootFile ? tree.paths.dirname(hostProgram ?? root) : root;
  const bitness = rootFile && isProgram ? processBitness(rootFile) : undefined;
  const configName = rootFile ? `${tree.paths.basename(root)}.config` : "web.config";
  const configPath = config ?? finder.find(base, configName) ?? tree.paths.join(base, configName);
  const message = `A plug-in is bound by its host's config, and not by ${configPath}. Name the host's with --config.`;
  return {
    finder,
    files,
    root,
    rootFile,
    base,
    home: rootFile ? base : binOf(finder, root),
    bitness,
    configPath,
    machineConfig:
      machineConfig === undefined ? undefined : new Config((await readXml(tree, machineConfig)).elements, bitness),
    caches: cacheBases(finder, gacs, bitness),
    notes: rootFile && !isProgram && config === undefined ? [{ code: "host-config", message }] : [],
  };
}

export async function configured(host: Host, configFile: XmlFile | undefined): Promise<App> {
  const { finder, base } = host;
  const notes = [...host.notes];
  const config = new Config(configFile ? await withLinkedFiles(host, configFile, new Set(), notes) : [], host.bitness);
  const probed = [host.home];
  const probingSteps: string[] = [];
  for (const setting of config.settings("probing")) {
    if (setting.flaw) probingSteps.push(ignoredStep(setting));
    const { attributes, place } = setting.element;
    for (const path of setting.flaw ? [] : (attributes.privatePath ?? "").split(";").filter((part) => part.trim())) {
      const folder = finder.follow(base, path);
      if (folder !== undefined && finder.isWithin(base, folder)) probed.push(folder);
      else if (folder === undefined) probingSteps.push(`The privatePath ${path} at ${place} does not exist.`);
      else probingSteps.push(`The privatePath ${path} at ${place} is ignored: it is outside the app's base.`);
    }
  }
  // LoadFrom, by which a host takes in a plug-in, lets the plug-in's own folder serve last.
  if (host.rootFile) probed.push(finder.tree.paths.dirname(host.root));
  const noBypass = !host.rootFile
    ? "a web app loads copies of its files, and so has no bypass"
    : config.forbidsBypass()
      ? "the config turns bypassTrustedAppStrongNames off"
      : undefined;
  return { ...host, notes, configFile, config, probed: [...new Set(probed)], probingSteps, noBypass };
}

async function withLinkedFiles(host: Host, file: XmlFile, seen: Set<string>, notes: Finding[]): Promise<Element[]> {
  const { finder, base } = host;
  if (seen.size === seen.add(finder.tree.paths.resolve(file.path)).size) return [];
  const parts: Element[][] = [];
  for (const element of file.elements) {
    parts.push([element]);
    const { name, namespace, parent, attributes, place } = element;
    if (name !== "linkedConfiguration" || namespace !== BINDING_NAMESPACE) continue;
    if (parent?.name !== "assemblyBinding" || parent.parent !== file.elements[0]) continue;
    const path = attributes.href ? finder.follow(base, attributes.href) : undefined;
    const message = `The config that ${place} links to is not on this machine, so its redirects do not count.`;
    if (path === undefined || isFolder(finder.tree, path)) notes.push({ code: "linked-config", message });
    else parts.push(await withLinkedFiles(host, await readXml(finder.tree, path), seen, notes));
  }
  return parts.flat();
}

/** The program that lies beside its config. */
function programOf(finder: Finder, config: string): string | undefined {
  const { dirname, basename } = finder.tree.paths;
  const [, name] = /^(.+\.exe)\.config$/i.exec(basename(config)) ?? [];
  return name === undefined ? undefined : finder.find(dirname(config), name);
}

async function readRootFile(finder: Finder, files: AssemblyFiles, path: string): Promise<AssemblyFile> {
  const { dirname, basename } = finder.tree.paths;
  const stem = basename(path).replace(/\.(dll|exe)$/i, "");
  const file = await files.read(path);
  // A .NET program's exe is a native launcher.
  const library = file.state === "native" ? finder.find(dirname(path), `${stem}.dll`) : undefined;
  const code = library === undefined ? file : await files.read(library);
  if ((code.identity && code.isForCore) || finder.find(dirname(path), `${stem}.runtimeconfig.json`))
    throw forCore(path);
  if (file.identity) return file;
  throw new StrongNameError("invalid-argument", file.fault, NAME_A_ROOT, { path });
}

const NAME_A_ROOT = "Name a .NET Framework program, a plug-in, or a web app's folder.";

function binOf(finder: Finder, folder: string): string {
  if (finder.names(folder).some((name) => /\.runtimeconfig\.json$/i.test(name))) throw forCore(folder);
  const bin = finder.find(folder, "bin");
  if (bin !== undefined && finder.names(bin).some((name) => /\.dll$/i.test(name))) return bin;
  const reason = "A folder is taken for a web app, but this one has no bin folder with a .dll in it.";
  throw new StrongNameError("invalid-argument", reason, NAME_A_ROOT, { path: folder });
}

function forCore(path: string): StrongNameError {
  return new StrongNameError(
    "invalid-argument",
    "It is built for .NET (Core), which uses no binding redirects: it takes any equal or higher version, whatever the token.",
    "Use sn bind only for the .NET Framework.",
    { path },
  );
}

function processBitness(program: AssemblyFile): Bitness {
  return program.platform.includes("32-bit") ? 32 : (bitnessOf(program) ?? 64);
}
