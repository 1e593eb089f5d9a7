// Distinguished names, as they are compared (RFC 5280, 7.1) and as they are shown.
import * as x509 from "@peculiar/asn1-x509";
import type { AsnType } from "asn1js";
import { childrenOf, parseDer } from "../crypto/der.js";

export const COMMON_NAME = "2.5.4.3";
export const EMAIL_ADDRESS = "1.2.840.113549.1.9.1";

/** The first label of each is the one that is shown. */
export const LABELS: ReadonlyMap<string, readonly string[]> = new Map([
  [COMMON_NAME, ["CN"]],
  ["2.5.4.5", ["SERIALNUMBER"]],
  ["2.5.4.6", ["C"]],
  ["2.5.4.7", ["L"]],
  ["2.5.4.8", ["ST", "S"]],
  ["2.5.4.9", ["STREET"]],
  ["2.5.4.10", ["O"]],
  ["2.5.4.11", ["OU"]],
  ["0.9.2342.19200300.100.1.25", ["DC"]],
  [EMAIL_ADDRESS, ["E", "EMAIL", "EMAILADDRESS"]],
]);

export interface NameAttribute {
  /** An OID. */
  readonly type: string;
  /** In hex if it is no kind of string. */
  readonly value: string;
  readonly isText: boolean;
}

export class Name {
  /** From the most general to the most specific. */
  readonly attributes: readonly NameAttribute[];
  /** One for each relative name, and the same for all that match. */
  readonly keys: readonly string[];

  static read(element: AsnType | undefined): Name {
    return new Name(childrenOf(element).map((part) => relativeName(childrenOf(part))));
  }

  private constructor(parts: readonly (readonly NameAttribute[])[], above?: Name) {
    this.attributes = [...(above?.attributes ?? []), ...parts.flat()];
    this.keys = [...(above?.keys ?? []), ...parts.map((part) => JSON.stringify(part.map(keyOf).sort()))];
  }

  /** With one more relative name. */
  below(members: readonly AsnType[]): Name {
    return new Name([relativeName(members)], this);
  }

  equals(other: Name): boolean {
    return this.keys.length === other.keys.length && this.isWithin(other);
  }

  isWithin(base: Name): boolean {
    return base.keys.every((key, index) => key === this.keys[index]);
  }

  /** As Windows shows it: "CN=Contoso, O=Contoso Ltd, C=GB". */
  toString(): string {
    return this.attributes
      .map(({ type, value }) => `${LABELS.get(type)?.[0] ?? type}=${quoted(value)}`)
      .reverse()
      .join(", ");
  }
}

function relativeName(members: readonly AsnType[]): NameAttribute[] {
  return members.map((member) => {
    const { type, value } = parseDer(member, x509.AttributeTypeAndValue);
    return { type, value: value.toString(), isText: value.anyValue === undefined };
  });
}

/** The kind of string, letter case and runs of spaces do not count (RFC 4518). */
function keyOf({ type, value, isText }: NameAttribute): string {
  if (!isText) return `${type}#${value}`;
  const folded = value
    .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .normalize("NFKC")
    .toUpperCase()
    .toLowerCase();
  return `${type}=${folded
    .replace(/\s+/g, " ")
    .replace(/\p{Cc}/gu, "")
    .trim()}`;
}

/** So that no value can pass for two, or for an escape. */
function quoted(value: string): string {
  return /[,"\\]|\+.*=/s.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}
