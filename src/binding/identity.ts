// What an assembly is asked for by, and its display name.
import { fromHex, isHex } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import { tokenOf } from "../keys/public-key.js";
import type { AssemblyName } from "../metadata/manifest.js";

export interface Identity extends AssemblyName {
  /** In lower case. Null where there is no strong name. */
  readonly token: string | null;
  readonly isRetargetable?: boolean;
  readonly isWindowsRuntime?: boolean;
}

export interface PartialName extends Partial<Identity> {
  readonly name: string;
  /** Only a cache tells assemblies apart by it, so `displayName` leaves it out. */
  readonly architecture?: string;
}

const MAX_VERSION_PART = 0xffff;
const FIELD = /((?:\\.|"[^"]*"|[^,\\"])*)(,|$)/gy;

export function isComplete(name: PartialName): name is Identity {
  return name.version !== undefined && name.culture !== undefined && name.token !== undefined;
}

export function displayName({ name, version, culture, token, isRetargetable }: PartialName): string {
  const parts = [name.replace(/[\\,="]/g, "\\$&")];
  if (version !== undefined) parts.push(`Version=${version}`);
  if (culture !== undefined) parts.push(`Culture=${culture}`);
  if (token !== undefined) parts.push(`PublicKeyToken=${token}`);
  if (isRetargetable) parts.push("Retargetable=Yes");
  return parts.join(", ");
}

/** The same for all versions of one assembly. */
export function familyOf({ name, culture, token }: Omit<Identity, "version">): string {
  return displayName({ name, culture, token }).toLowerCase();
}

/** In its plain spelling. Undefined unless it has four parts. */
export function parseVersion(text: string): string | undefined {
  if (!/^\s*\d+(\.\d+){3}\s*$/.test(text)) return undefined;
  const parts = text.split(".").map(Number);
  return parts.every((part) => part <= MAX_VERSION_PART) ? parts.join(".") : undefined;
}

/** Only the first `partCount` parts count. */
export function compareVersions(a: string, b: string, partCount = 4): number {
  if (a === b) return 0;
  const others = b.split(".");
  const differences = a.split(".", partCount).map((part, index) => Number(part) - Number(others[index]));
  return differences.find((difference) => difference !== 0) ?? 0;
}

/** The ends are included. */
export function isBetween(low: string, version: string, high: string): boolean {
  return compareVersions(low, version) <= 0 && compareVersions(version, high) <= 0;
}

export function parseDisplayName(text: string): PartialName {
  const refuse = (cause: string): never => {
    const fix = 'Write it as "Name, Version=1.0.0.0, Culture=neutral, PublicKeyToken=null", or give only the name.';
    throw new StrongNameError("invalid-argument", `"${text}" is not an assembly's display name: ${cause}.`, fix);
  };
  const fields: string[] = [];
  let isWhole = false;
  for (const [, field = "", comma] of text.matchAll(FIELD)) {
    fields.push(field);
    isWhole = !comma;
    if (isWhole) break;
  }
  if (!isWhole) refuse("a quote or an escape is left open");
  const [first = "", ...properties] = fields;
  if (!unquoted(first) || /(?<!\\)=|\//.test(first)) refuse("it does not start with a simple name");

  const seen = new Set<string>();
  let parsed: PartialName = { name: unquoted(first) };
  for (const property of properties) {
    const [, key = "", value = ""] =
      /^\s*(\w+)\s*=(.*)$/s.exec(property) ?? refuse(`"${property.trim()}" has no value`);
    if (seen.size === seen.add(key.toLowerCase()).size) refuse(`it has ${key} twice`);
    parsed = { ...parsed, ...(parseProperty(key, unquoted(value)) ?? refuse(`"${property.trim()}" is not valid`)) };
  }
  return parsed;
}

function parseProperty(key: string, value: string): Partial<PartialName> | undefined {
  const folded = value.toLowerCase();
  switch (key.toLowerCase()) {
    case "version": {
      const version = parseVersion(value);
      return version === undefined ? undefined : { version };
    }
    case "culture":
      return { culture: value === "" || folded === "neutral" ? "neutral" : value };
    case "publickeytoken":
      if (folded === "null") return { token: null };
      return /^[0-9a-f]{16}$/.test(folded) ? { token: folded } : undefined;
    case "publickey":
      if (folded === "null") return { token: null };
      return value && isHex(value) ? { token: tokenOf(fromHex(value)) } : undefined;
    case "retargetable":
      return ["yes", "no"].includes(folded) ? { isRetargetable: folded === "yes" } : undefined;
    case "contenttype":
      return { isWindowsRuntime: folded === "windowsruntime" };
    case "processorarchitecture":
      return { architecture: value };
    default:
      return undefined;
  }
}

function unquoted(text: string): string {
  return text
    .trim()
    .replace(/^(["'])(.*)\1$/s, "$2")
    .replace(/\\(.)/g, "$1");
}
