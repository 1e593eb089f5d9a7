// The doorway to the ASN.1 library. It takes a while to load, so only code that is imported on demand uses it.
import { AsnConvert, AsnParser } from "@peculiar/asn1-schema";
import { type AsnType, Constructed, fromBER, ObjectIdentifier, OctetString } from "asn1js";

/** A real signature with nested ones and their certificates has a few thousand nodes. */
const LIMITS = { maxNodes: 100_000 };

/** The classes of tags, as the library numbers them. */
export const UNIVERSAL = 1;
export const CONTEXT = 3;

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

export function oidOf(element: AsnType | undefined): string {
  if (element instanceof ObjectIdentifier) return element.getValue();
  throw new DerError();
}

export function taggedIn(elements: readonly AsnType[], tag: number): AsnType | undefined {
  return elements.find(({ idBlock }) => idBlock.tagClass === CONTEXT && idBlock.tagNumber === tag);
}

/** The members of a SEQUENCE that fills the bytes, not decoded. The library would take gigabytes for a long revocation list. */
export function splitDer(bytes: Uint8Array): Uint8Array[] {
  const whole = boundsAt(bytes, 0);
  if (bytes[0] !== 0x30 || whole.end !== bytes.length) throw new DerError();
  const members: Uint8Array[] = [];
  for (let at = whole.start; at < whole.end; ) {
    const { end } = boundsAt(bytes, at);
    members.push(bytes.subarray(at, end));
    at = end;
  }
  return members;
}

/** Undefined if `read` finds another structure than it wants. */
export function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DerError) return undefined;
    throw error;
  }
}

/** Of an element's content. Its tag has one byte, and its length is definite (X.690, 8.1.3). */
function boundsAt(bytes: Uint8Array, at: number): { start: number; end: number } {
  const first = bytes[at + 1] ?? 0x80;
  const start = at + 2 + (first > 0x80 ? first - 0x80 : 0);
  const length = first < 0x80 ? first : bytes.subarray(at + 2, start).reduce((sum, byte) => sum * 256 + byte, 0);
  if (first === 0x80 || start + length > bytes.length) throw new DerError();
  return { start, end: start + length };
}

function guarded<T>(parse: () => T): T {
  try {
    return parse();
  } catch {
    // The library's own message is dropped, because it may quote a key.
    throw new DerError();
  }
}
