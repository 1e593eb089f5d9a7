// Whether a certificate is that of the publisher whom the user has named.
import { decodeUtf8, fromHex } from "../base/encodings.js";
import type { Certificate } from "./certificate.js";
import { COMMON_NAME, LABELS, type NameAttribute } from "./names.js";

type Wanted = Pick<NameAttribute, "type" | "value">;

/** These are shown by their numbers, but OpenSSL and Windows have names for them. */
const MORE_LABELS: readonly (readonly [string, readonly string[]])[] = [
  ["2.5.4.4", ["SN"]],
  ["2.5.4.15", ["BUSINESSCATEGORY"]],
  ["2.5.4.17", ["POSTALCODE"]],
  ["2.5.4.42", ["GN", "G"]],
  ["2.5.4.97", ["ORGANIZATIONIDENTIFIER"]],
  ["1.3.6.1.4.1.311.60.2.1.1", ["JURISDICTIONL"]],
  ["1.3.6.1.4.1.311.60.2.1.2", ["JURISDICTIONST"]],
  ["1.3.6.1.4.1.311.60.2.1.3", ["JURISDICTIONC"]],
];

const TYPE = String.raw`\s*[\w.]+\s*=`;
/** A value is quoted, or runs to the separator before the next type. So "CN=Contoso, Inc." needs no quotes. */
const ATTRIBUTE = new RegExp(
  String.raw`(${TYPE})\s*(?:"((?:[^"]|"")*)"\s*|((?:\\.|[^\\])*?))(?:[,+](?=${TYPE})|$)`,
  "gsy",
);

/** `wanted` is a thumbprint, a whole subject in either order, or a common name. Each is compared with its own kind only. */
export function isPublisher(certificate: Certificate, wanted: string): boolean {
  // Windows puts an invisible mark before a thumbprint that is copied from it.
  const digits = wanted.replace(/[\s:\u200e]/g, "").toLowerCase();
  if (/^[0-9a-f]{40}$/.test(digits)) return digits === certificate.thumbprint("sha1");
  if (/^[0-9a-f]{64}$/.test(digits)) return digits === certificate.thumbprint("sha256");

  const { attributes } = certificate.subjectName;
  const parts = new RegExp(`^${TYPE}`).test(wanted) ? parsed(wanted) : [{ type: COMMON_NAME, value: unquoted(wanted) }];
  const [only] = parts;
  if (parts.length === 1 && only?.type === COMMON_NAME) return attributes.some((attribute) => isSame(attribute, only));
  const isSubject = (order: readonly Wanted[]): boolean =>
    attributes.every((attribute, index) => isSame(attribute, order[index] as Wanted));
  return parts.length > 0 && parts.length === attributes.length && [parts, parts.toReversed()].some(isSubject);
}

/** As sn, Windows, OpenSSL or RFC 4514 writes a name. Empty if it is none. */
function parsed(text: string): Wanted[] {
  const matches = [...text.matchAll(ATTRIBUTE)];
  if (matches.map(([all]) => all).join("") !== text) return [];
  return matches.map(([, label = "", quoted, bare = ""]) => {
    const name = label.slice(0, -1).trim().toUpperCase();
    const type =
      [...LABELS, ...MORE_LABELS].find(([, labels]) => labels.includes(name))?.[0] ?? name.replace(/^OID\./, "");
    return { type, value: quoted?.replaceAll('""', '"') ?? unescaped(bare) };
  });
}

function unquoted(commonName: string): string {
  return /^\s*"((?:[^"]|"")*)"\s*$/.exec(commonName)?.[1]?.replaceAll('""', '"') ?? commonName.replaceAll("\\,", ",");
}

function unescaped(value: string): string {
  return value.replace(/((?:\\[0-9a-f]{2})+)|\\([ "#+,;<=>\\])/gi, (_, hex?: string, character = "") =>
    hex ? decodeUtf8(fromHex(hex.replaceAll("\\", ""))) : character,
  );
}

/** Stricter than the matching of issuers, which would take look-alikes such as the Kelvin sign for K. */
function isSame({ type, value }: NameAttribute, wanted: Wanted): boolean {
  const [a = "", b = ""] = [value, wanted.value].map((text) => text.replace(/ *, */g, ",").replace(/^ +| +$/g, ""));
  return type === wanted.type && a.toLowerCase() === b.toLowerCase() && a.toUpperCase() === b.toUpperCase();
}
