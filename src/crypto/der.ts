// The doorway to the ASN.1 library. It takes a while to load, so only code that is imported on demand uses it.
import { AsnConvert, AsnParser } from "@peculiar/asn1-schema";
import { type AsnType, Constructed, fromBER, OctetString } from "asn1js";

/** A real signature with nested ones and their certificates has a few thousand nodes. */
const LIMITS = { maxNodes: 100_000 };

/** The bytes are not the structure that was asked for. Callers say what that means for their file. */
export class DerError extends Error {}

/** One element that fills the bytes. */
export function decodeDer(bytes: Uint8Array | ArrayBuffer): AsnType {
  const { element, rest } = decodeLeadingDer(new Uint8Array(bytes));
  if (rest.length > 0) throw new DerError();
  return element;
}

export function decodeLeadingDer(bytes: Uint8Array): { element: AsnType; rest: Uint8Array } {
  const { offset, result } = guarded(() => fromBER(bytes, LIMITS));
  if (offset < 0) throw new DerError();
  return { element: result, rest: bytes.subarray(offset) };
}

export function parseDer<T>(from: Uint8Array | ArrayBuffer | AsnType | null | undefined, type: new () => T): T {
  if (!from) throw new DerError();
  const element = "byteLength" in from ? decodeDer(from) : from;
  return guarded(() => AsnParser.fromASN(element, type));
}

export function encodeDer(structure: object): Uint8Array<ArrayBuffer> {
  return new Uint8Array(AsnConvert.serialize(structure));
}

export function childrenOf(element: AsnType | undefined): AsnType[] {
  if (element instanceof Constructed) return element.valueBlock.value;
  throw new DerError();
}

/** An element's bytes as they were read, without its tag and length. */
export function contentOf({ valueBeforeDecodeView, idBlock, lenBlock }: AsnType): Uint8Array {
  return valueBeforeDecodeView.subarray(idBlock.blockLength + lenBlock.blockLength);
}

/** The content of an OCTET STRING, which BER allows to come in pieces. */
export function octetsOf(element: AsnType | undefined): Uint8Array {
  if (element instanceof OctetString) return new Uint8Array(element.getValue());
  throw new DerError();
}

function guarded<T>(parse: () => T): T {
  try {
    return parse();
  } catch {
    // The library's own message is dropped, because it may quote a key.
    throw new DerError();
  }
}
