// The extensions of a certificate or a revocation list (RFC 5280, 4.2 and 5.2), and the structures that they share.
import * as x509 from "@peculiar/asn1-x509";
import type { AsnType } from "asn1js";
import { toHex, toLatin1 } from "../base/encodings.js";
import { CONTEXT, childrenOf, contentOf, DerError, decodeDer, oidOf, parseDer, taggedIn } from "../crypto/der.js";
import { Name } from "./names.js";

export class Extensions {
  readonly #all: readonly x509.Extension[];

  constructor(all: Iterable<x509.Extension> = []) {
    this.#all = [...all];
    if (new Set(this.#all.map(({ extnID }) => extnID)).size < this.#all.length) throw new DerError();
  }

  static read(element: AsnType | undefined): Extensions {
    return new Extensions(element && parseDer(element, x509.Extensions));
  }

  /** Undefined if it is absent. */
  get<T>(id: string, read: (value: AsnType) => T): T | undefined {
    const found = this.#all.find(({ extnID }) => extnID === id);
    return found && read(decodeDer(found.extnValue.buffer));
  }

  criticalOtherThan(understood: readonly string[]): string | undefined {
    return this.#all.find(({ critical, extnID }) => critical && !understood.includes(extnID))?.extnID;
  }
}

/** By their tags. */
const NAME_KINDS = ["other", "email", "dns", "x400", "directory", "edi", "uri", "ip", "oid"] as const;

export type GeneralName =
  | { readonly kind: "directory"; readonly value: Name }
  /** One character a byte. */
  | { readonly kind: Exclude<(typeof NAME_KINDS)[number], "directory">; readonly value: string };

export function generalName(element: AsnType | undefined): GeneralName {
  const kind = element?.idBlock.tagClass === CONTEXT ? NAME_KINDS[element.idBlock.tagNumber] : undefined;
  if (!element || !kind) throw new DerError();
  if (kind === "directory") return { kind, value: Name.read(childrenOf(element)[0]) };
  if (element.idBlock.isConstructed && ["email", "dns", "uri", "ip"].includes(kind)) throw new DerError();
  return { kind, value: toLatin1(contentOf(element)) };
}

export function sameGeneralName(a: GeneralName, b: GeneralName): boolean {
  if (a.kind === "directory" && b.kind === "directory") return a.value.equals(b.value);
  return a.kind === b.kind && a.value === b.value;
}

/** Every bit of ReasonFlags but the first, which is unused. */
export const ALL_REASONS = 0x7f80;

/** What a certificate's distribution point and a list's have in common. Undefined names mean any. */
export function pointOf(fields: readonly AsnType[], reasonsTag: number, issuer: Name): DistributionPoint {
  const [point, reasons] = [taggedIn(fields, 0), taggedIn(fields, reasonsTag)];
  const choice = point && childrenOf(point)[0];
  const members = choice && childrenOf(choice);
  const [, high = 0, low = 0] = reasons ? contentOf(reasons) : [];
  return {
    names:
      choice?.idBlock.tagNumber === 1
        ? [{ kind: "directory", value: issuer.below(members ?? []) }]
        : members?.map(generalName),
    reasons: reasons ? ((high << 8) | low) & ALL_REASONS : ALL_REASONS,
  };
}

export interface DistributionPoint {
  readonly names: readonly GeneralName[] | undefined;
  readonly reasons: number;
}

/** An INTEGER or an ENUMERATED that is not negative, under any tag. */
export function countOf(element: AsnType): bigint {
  const bytes = contentOf(element);
  if ((bytes[0] ?? 0x80) >= 0x80) throw new DerError();
  return BigInt(`0x${toHex(bytes)}`);
}

/** What an issuer lays down for all below it, and what of a certificate is held to that. */
export interface Constraints {
  readonly alternativeNames: readonly GeneralName[];
  readonly permitted: readonly GeneralName[];
  readonly excluded: readonly GeneralName[];
  readonly policies: readonly string[];
  readonly policyMappings: readonly (readonly [from: string, to: string])[];
  /** How many more certificates may come before each of these holds. */
  readonly explicitPolicyAfter: number;
  readonly noMappingAfter: number;
  readonly noAnyPolicyAfter: number;
}

export function constraintsOf(extensions: Extensions): Constraints {
  const members = (id: string): AsnType[] => extensions.get(id, childrenOf) ?? [];
  const subtrees = (tag: number): GeneralName[] => {
    const list = taggedIn(members(x509.id_ce_nameConstraints), tag);
    return (list ? childrenOf(list) : []).map((subtree) => {
      // RFC 5280 allows no minimum but zero, and no maximum.
      const [base, ...bounds] = childrenOf(subtree);
      if (bounds.some((bound) => bound.idBlock.tagNumber !== 0 || countOf(bound) !== 0n)) throw new DerError();
      return generalName(base);
    });
  };
  const limit = (element: AsnType | undefined): number =>
    element ? Number(countOf(element)) : Number.POSITIVE_INFINITY;
  return {
    alternativeNames: members(x509.id_ce_subjectAltName).map(generalName),
    permitted: subtrees(0),
    excluded: subtrees(1),
    policies: members(x509.id_ce_certificatePolicies).map((policy) => oidOf(childrenOf(policy)[0])),
    policyMappings: members(x509.id_ce_policyMappings)
      .map(childrenOf)
      .map(([from, to]) => [oidOf(from), oidOf(to)]),
    explicitPolicyAfter: limit(taggedIn(members(x509.id_ce_policyConstraints), 0)),
    noMappingAfter: limit(taggedIn(members(x509.id_ce_policyConstraints), 1)),
    noAnyPolicyAfter: limit(extensions.get(x509.id_ce_inhibitAnyPolicy, (value) => value)),
  };
}
