// What a config says about binding, and what it seems to say but the runtime passes over.
import { readBytes } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import { sameText } from "../base/text.js";
import type { FileTree } from "../sets/file-tree.js";
import type { Bitness } from "./assembly-file.js";
import { type Identity, isBetween, parseVersion } from "./identity.js";
import { type Element, XmlFile } from "./xml-file.js";

export const BINDING_NAMESPACE = "urn:schemas-microsoft-com:asm.v1";
const RUNTIME_VERSION = "v4.0.30319";
const MAX_MEGABYTES = 16;

/** The parent that each element must have. */
const PARENTS: Readonly<Record<string, string>> = {
  assemblyBinding: "runtime",
  dependentAssembly: "assemblyBinding",
  probing: "assemblyBinding",
  qualifyAssembly: "assemblyBinding",
  assemblyIdentity: "dependentAssembly",
  bindingRedirect: "dependentAssembly",
  codeBase: "dependentAssembly",
};

const ARCHITECTURES: Readonly<Record<Bitness, readonly string[]>> = { 32: ["msil", "x86"], 64: ["msil", "amd64"] };

export interface Setting {
  readonly element: Element;
  /** Why the runtime ignores it, as a clause. */
  readonly flaw: string | undefined;
}

export interface RedirectRule extends Setting {
  readonly low: string;
  readonly high: string;
  readonly newVersion: string;
}

export async function readXml(tree: FileTree, path: string): Promise<XmlFile> {
  const bytes = await tree.open(path, (source) => {
    if (source.size > MAX_MEGABYTES * 2 ** 20) throw notAConfig(path, `It is larger than ${MAX_MEGABYTES} MiB.`);
    return readBytes(source);
  });
  const file = new XmlFile(path, bytes);
  const [{ tag }] = file.elements;
  if (tag !== "configuration") throw notAConfig(path, `Its root is <${tag}>, and not <configuration>.`);
  return file;
}

function notAConfig(path: string, reason: string): StrongNameError {
  return new StrongNameError("invalid-argument", reason, "Check that it is the right file.", { path });
}

export class Config {
  readonly #elements: readonly Element[];
  readonly #bitness: Bitness | undefined;
  /** Each assemblyIdentity, by `nameKey`. */
  readonly #identities = new Map<string, Element[]>();
  readonly #skipsAllPolicies: boolean;

  /** `elements` are those of one file, with those of linked files in their places. */
  constructor(elements: readonly Element[], bitness: Bitness | undefined) {
    this.#elements = elements;
    this.#bitness = bitness;
    for (const { element } of this.settings("assemblyIdentity")) {
      const name = nameKey(element.attributes.name ?? "");
      this.#identities.set(name, [...(this.#identities.get(name) ?? []), element]);
    }
    this.#skipsAllPolicies = this.settings("publisherPolicy").some(
      (setting) => setting.element.parent?.name === "assemblyBinding" && saysNo(setting),
    );
  }

  settings(name: string): Setting[] {
    return this.#elements.filter(isNamed(name)).map((element) => ({ element, flaw: flawOf(element, name) }));
  }

  /** Dead ones too, and those for another token or culture. */
  redirects(asked: Identity): RedirectRule[] {
    return this.#settingsFor(asked, "bindingRedirect").map(({ element, flaw }) => {
      const { oldVersion = "", newVersion = "" } = element.attributes;
      const ends = oldVersion.split("-").map(parseVersion);
      const [low = "", high = "", target = ""] = [ends[0], ends.at(-1), parseVersion(newVersion)];
      const isSound = low && high && target && ends.length <= 2;
      const versionFlaw = isSound ? undefined : "oldVersion and newVersion need versions of four numbers";
      return { element, flaw: flaw ?? versionFlaw, low, high, newVersion: target };
    });
  }

  codeBases(asked: Identity): Setting[] {
    return this.#settingsFor(asked, "codeBase").filter(
      ({ element }) => asked.token === null || parseVersion(element.attributes.version ?? "") === asked.version,
    );
  }

  skipsPublisherPolicy(asked: Identity): boolean {
    return this.#skipsAllPolicies || this.#settingsFor(asked, "publisherPolicy").some(saysNo);
  }

  forbidsBypass(): boolean {
    return this.#elements.some(
      ({ name, parent, attributes: { enabled = "" } }) =>
        name === "bypassTrustedAppStrongNames" && isRuntime(parent) && /^(false|0)$/i.test(enabled),
    );
  }

  #settingsFor(asked: Identity, name: string): Setting[] {
    return (this.#identities.get(nameKey(asked.name)) ?? []).flatMap((identity) =>
      entryOf(identity)
        .filter(isNamed(name))
        .map((element) => ({
          element,
          flaw: flawOf(element, name) ?? flawOf(identity, "assemblyIdentity") ?? this.#difference(identity, asked),
        })),
    );
  }

  #difference({ attributes }: Element, asked: Identity): string | undefined {
    const { name = "", publicKeyToken, culture, processorArchitecture: architecture } = attributes;
    if (!sameText(name, asked.name)) return `it is for the name "${name}"`;
    if (!sameText(publicKeyToken || "null", asked.token ?? "null"))
      return publicKeyToken ? `it is for the token ${publicKeyToken}` : "its assemblyIdentity has no publicKeyToken";
    if (!sameText(culture || "neutral", asked.culture)) return `it is for the culture ${culture || "neutral"}`;
    if (architecture && this.#bitness && !ARCHITECTURES[this.#bitness].includes(architecture.toLowerCase()))
      return `it is for ${architecture}, and the process is ${this.#bitness}-bit`;
    return undefined;
  }
}

export function covers({ flaw, low, high }: RedirectRule, version: string): boolean {
  return !flaw && isBetween(low, version, high);
}

export function ignoredStep({ element, flaw }: Setting): string {
  return `The ${element.name} at ${element.place} is ignored: ${flaw}.`;
}

export function isRuntime(element: Element | undefined): boolean {
  return element?.tag === "runtime" && element.parent !== undefined && element.parent.parent === undefined;
}

/** Why the runtime would not read this element as one of that name. */
export function flawOf(element: Element, name: string): string | undefined {
  const { parent, namespace, attributes } = element;
  if (element.name !== name) return `<${element.tag}> must be spelled <${name}>`;
  // publisherPolicy has two places.
  const home = PARENTS[name] ?? (parent?.name === "dependentAssembly" ? parent.name : "assemblyBinding");
  if (parent && parent.name !== home && sameText(parent.name, home)) return `<${parent.tag}> must be spelled <${home}>`;
  const isAtHome = home === "runtime" ? isRuntime(parent) : parent?.name === home;
  if (!parent || !isAtHome) return `<${name}> must stand directly in <${home}>`;
  const outer = home === "runtime" ? undefined : flawOf(parent, home);
  if (outer) return outer;
  if (namespace !== BINDING_NAMESPACE) return `<${name}> is not in the namespace xmlns="${BINDING_NAMESPACE}"`;
  const { appliesTo } = attributes;
  return appliesTo && !sameText(appliesTo, RUNTIME_VERSION) ? `it applies only to the runtime ${appliesTo}` : undefined;
}

/** Loose, so that an entry with a file's name can be pointed out. */
function nameKey(name: string): string {
  return name
    .trim()
    .toLowerCase()
    .replace(/\.(dll|exe)$/, "");
}

/** What is said of an identity. A bad merge can leave two in one entry, or one just outside its entry. */
function entryOf(identity: Element): Element[] {
  const isIdentity = isNamed("assemblyIdentity");
  const siblings = identity.parent?.children ?? [];
  const at = siblings.indexOf(identity);
  const end = siblings.findIndex((other, index) => index > at && isIdentity(other));
  const own = siblings.slice(siblings.findIndex(isIdentity) === at ? 0 : at, end < 0 ? undefined : end);
  const next = siblings[at + 1]?.children ?? [];
  return next.some(isIdentity) ? own : [...own, ...next];
}

/** In any letter case, so that a misspelt element can be pointed out. */
function isNamed(name: string): (element: Element) => boolean {
  return (element) => sameText(element.name, name);
}

function saysNo({ element, flaw }: Setting): boolean {
  return !flaw && sameText(element.attributes.apply ?? "", "no");
}
