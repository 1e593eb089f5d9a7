// The encodings of .NET's BinaryWriter, which .resources files and BAML use.
import { concatBytes } from "../base/bytes.js";
import { encodeUtf8 } from "../base/encodings.js";
import { malformed } from "../base/errors.js";
import { BlobReader } from "../metadata/blob-reader.js";

export class BinaryReader extends BlobReader {
  /** Seven bits a byte, lowest first. */
  varint(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.u8();
      value += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return value;
    }
    throw malformed(`It is damaged: ${this.region.name} holds a length that cannot be read.`);
  }

  override string(): string {
    return this.text(this.varint());
  }
}

export function encodeVarint(value: number): Uint8Array {
  return value < 0x80 ? Uint8Array.of(value) : concatBytes([Uint8Array.of(value | 0x80), encodeVarint(value >>> 7)]);
}

export function encodeString(text: string): Uint8Array {
  const bytes = encodeUtf8(text);
  return concatBytes([encodeVarint(bytes.length), bytes]);
}
