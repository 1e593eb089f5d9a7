// A certificate revocation list (RFC 5280, 5). One may have a million entries, so those are decoded only when asked for.
import * as x509 from "@peculiar/asn1-x509";
import type { AsnType } from "asn1js";
import { includesBytes } from "../base/bytes.js";
import { toHex } from "../base/encodings.js";
import { childrenOf, contentOf, DerError, decodeDer, parseDer, splitDer, taggedIn } from "../crypto/der.js";
import { type Certificate, checkedDate } from "./certificate.js";
import { countOf, type DistributionPoint, Extensions, pointOf } from "./extensions.js";
import { Name } from "./names.js";
import { SignedObject } from "./signed-object.js";

const TAGS = { integer: 0x02, times: [0x17, 0x18], sequence: 0x30, extensions: 0xa0 } as const;
const SCOPE_TAGS = { onlyUsers: 1, onlyAuthorities: 2, reasons: 3, indirect: 4, onlyAttributes: 5 } as const;
const UNDERSTOOD = [x509.id_ce_issuingDistributionPoint, x509.id_ce_deltaCRLIndicator, x509.id_ce_cRLNumber];
const UNDERSTOOD_IN_ENTRIES = [x509.id_ce_cRLReasons, x509.id_ce_invalidityDate];
/** The head of a BOOLEAN, which is in any extension that is marked critical. */
const MAY_BE_CRITICAL = Uint8Array.of(1, 1);

export interface Revocation {
  readonly date: Date;
  /** Undefined if the list gives none. */
  readonly reason: x509.CRLReasons | undefined;
  /** Since when the key is thought to have been unsafe. */
  readonly invalidityDate: Date | undefined;
}

export interface Scope extends DistributionPoint {
  readonly hasUsers: boolean;
  readonly hasAuthorities: boolean;
}

export class RevocationList {
  readonly signed: SignedObject;
  readonly issuerName: Name;
  readonly thisUpdate: Date;
  readonly nextUpdate: Date | undefined;
  readonly number: bigint | undefined;
  /** For a delta, the number of the oldest full list that it adds to. */
  readonly baseNumber: bigint | undefined;
  readonly scope: Scope;
  /** Why sn cannot use it, as a clause. */
  readonly unsupported: string | undefined;
  /** By serial number, as that is encoded. */
  readonly #entries = new Map<string, readonly Uint8Array[]>();

  constructor(der: Uint8Array) {
    this.signed = new SignedObject(der);
    const fields = [...this.signed.fields];
    const next = (...tags: number[]): Uint8Array | undefined =>
      tags.includes(fields[0]?.[0] ?? 0) ? fields.shift() : undefined;
    next(TAGS.integer);
    next(TAGS.sequence);
    const [issuer, thisUpdate, nextUpdate] = [next(TAGS.sequence), next(...TAGS.times), next(...TAGS.times)];
    const [entries, wrapped] = [next(TAGS.sequence), next(TAGS.extensions)];
    if (!issuer || !thisUpdate || fields.length > 0) throw new DerError();
    this.issuerName = Name.read(decodeDer(issuer));
    this.thisUpdate = timeOf(thisUpdate);
    this.nextUpdate = nextUpdate && timeOf(nextUpdate);

    const extensions = Extensions.read(wrapped && childrenOf(decodeDer(wrapped))[0]);
    this.number = extensions.get(x509.id_ce_cRLNumber, countOf);
    this.baseNumber = extensions.get(x509.id_ce_deltaCRLIndicator, countOf);
    const limits = extensions.get(x509.id_ce_issuingDistributionPoint, childrenOf) ?? [];
    const says = (tag: number): boolean => [taggedIn(limits, tag)].some((flag) => flag && contentOf(flag)[0]);
    this.scope = {
      ...pointOf(limits, SCOPE_TAGS.reasons, this.issuerName),
      hasUsers: !says(SCOPE_TAGS.onlyAuthorities) && !says(SCOPE_TAGS.onlyAttributes),
      hasAuthorities: !says(SCOPE_TAGS.onlyUsers) && !says(SCOPE_TAGS.onlyAttributes),
    };

    let unknown = extensions.criticalOtherThan(UNDERSTOOD);
    for (const entry of entries ? splitDer(entries) : []) {
      const [serial, ...details] = splitDer(entry);
      const [date, more, extra] = details;
      if (serial?.[0] !== TAGS.integer || !date || extra) throw new DerError();
      this.#entries.set(toHex(serial), details);
      if (more && includesBytes(more, MAY_BE_CRITICAL))
        unknown ??= Extensions.read(decodeDer(more)).criticalOtherThan(UNDERSTOOD_IN_ENTRIES);
    }
    this.unsupported = unknown && `it has the critical extension ${unknown}, which sn does not know`;
  }

  /** The certificate is one of this issuer's. An entry whose details cannot be read revokes it for all time. */
  revocationOf({ issuerAndSerial: [, serial] }: Certificate): Revocation | undefined {
    const [date, more] = this.#entries.get(toHex(serial)) ?? [];
    if (!date) return undefined;
    try {
      const extensions = Extensions.read(more && decodeDer(more));
      return {
        date: timeOf(date),
        reason: extensions.get(x509.id_ce_cRLReasons, (value) => Number(countOf(value))),
        invalidityDate: extensions.get(x509.id_ce_invalidityDate, timeOf),
      };
    } catch (error) {
      if (!(error instanceof DerError)) throw error;
      return { date: this.thisUpdate, reason: undefined, invalidityDate: new Date(0) };
    }
  }
}

function timeOf(element: Uint8Array | AsnType): Date {
  return checkedDate(parseDer(element, x509.Time).getTime());
}
