// DER from parts that are bytes already, so that what somebody else has signed keeps its very encoding.
import * as asn1 from "asn1js";
import { concatBytes } from "../base/bytes.js";
import { toHex } from "../base/encodings.js";
import { compareText } from "../base/text.js";
import { CONTEXT, childrenOf, octetsOf, UNIVERSAL } from "./der.js";

const TAGS = { sequence: 16, set: 17 } as const;

const encoded = (element: asn1.BaseBlock): Uint8Array => new Uint8Array(element.toBER());
export const oid = (value: string): Uint8Array => encoded(new asn1.ObjectIdentifier({ value }));
export const octets = (valueHex: Uint8Array): Uint8Array => encoded(new asn1.OctetString({ valueHex }));
export const integer = (value: bigint): Uint8Array => encoded(asn1.Integer.fromBigInt(value));
export const sequence = (...parts: Uint8Array[]): Uint8Array => around(UNIVERSAL, TAGS.sequence, parts);
export const set = (...parts: Uint8Array[]): Uint8Array => around(UNIVERSAL, TAGS.set, parts);
export const tagged = (tag: number, ...parts: Uint8Array[]): Uint8Array => around(CONTEXT, tag, parts);
export const algorithm = (id: string): Uint8Array => sequence(oid(id), encoded(new asn1.Null()));
export const attribute = (type: string, value: Uint8Array): Uint8Array => sequence(oid(type), set(value));

/** As DER wants the members of a SET. */
export function inOrder(parts: readonly Uint8Array[]): Uint8Array[] {
  return parts.toSorted((a, b) => compareText(toHex(a), toHex(b)));
}

/** With definite lengths in place of BER's open ones. What has a definite length keeps its bytes, as all that is signed does. */
export function withDefiniteLengths(element: asn1.AsnType): Uint8Array {
  const { idBlock, lenBlock, valueBeforeDecodeView } = element;
  if (!lenBlock.isIndefiniteForm) return valueBeforeDecodeView;
  if (element instanceof asn1.OctetString) return octets(octetsOf(element));
  return around(idBlock.tagClass, idBlock.tagNumber, childrenOf(element).map(withDefiniteLengths));
}

function around(tagClass: number, tagNumber: number, parts: readonly Uint8Array[]): Uint8Array {
  const opaque = new asn1.Primitive({ valueHex: concatBytes(parts) });
  opaque.idBlock = new asn1.Constructed({ idBlock: { tagClass, tagNumber } }).idBlock;
  return encoded(opaque);
}
