// Assembly names within text: "Type, Assembly, Version=1.0.0.0, Culture=neutral, PublicKeyToken=null".
// A name with no token at all binds to any key, so it needs no change.
import { fromHex, isHex, toHex } from "../base/encodings.js";
import { sameText } from "../base/text.js";
import { type PublicKey, tokenOf } from "../keys/public-key.js";
import { castleKey } from "../keys/well-known.js";
import type { Renames } from "./renames.js";

const TOKEN = /^(\s*PublicKeyToken\s*=\s*)(null|[0-9a-f]{16})(?![0-9a-z])/i;
const PROPERTY = /^\s*(Version|Culture|ProcessorArchitecture|Retargetable|ContentType)\s*=/i;
const UNESCAPED_COMMA = /(?<!\\),/;
/** Castle makes this assembly at run time for Moq, NSubstitute and FakeItEasy, and signs it with a key of its own. */
const CASTLE_PROXIES = "DynamicProxyGenAssembly2";

export function mendNames(text: string, renames: Renames): string {
  let name = "";
  const parts = text.split(UNESCAPED_COMMA).map((part) => {
    const [, label, token] = TOKEN.exec(part) ?? [];
    if (label === undefined || token === undefined) {
      if (!isProperty(part)) name = simpleName(part);
      return part;
    }
    const key = renames.keyFor(name, parseToken(token));
    return key ? label + key.token + part.slice(label.length + token.length) : part;
  });
  return parts.join(",");
}

export function isProperty(part: string): boolean {
  return PROPERTY.test(part);
}

export function parseToken(text: string): string | null {
  return /^null$/i.test(text) ? null : text.toLowerCase();
}

/** The argument of InternalsVisibleTo. A strong-named assembly may only have friends with keys, so one with none gets `fallback`. */
export function mendFriend(text: string, renames: Renames, fallback: PublicKey | undefined): string {
  const [first = "", ...properties] = text.split(UNESCAPED_COMMA);
  const [, hex] = /\bPublicKey\s*=\s*([0-9a-f\s]+)/i.exec(properties.join(",")) ?? [];
  const digits = hex?.replace(/\s/g, "");
  const token = digits && isHex(digits) ? tokenOf(fromHex(digits)) : null;
  const name = simpleName(first);
  const forKeyless = fallback && sameText(name, CASTLE_PROXIES) ? castleKey() : fallback;
  const key = renames.keyFor(name, token) ?? (token === null ? forKeyless : undefined);
  return key ? `${first.trim()}, PublicKey=${toHex(key.toBytes())}` : text;
}

/** XAML puts the name after "assembly=". */
function simpleName(part: string): string {
  return part
    .slice(part.lastIndexOf("=") + 1)
    .trim()
    .replace(/^(["'])(.*)\1$/, "$2")
    .replace(/\\(.)/g, "$1");
}
