// Finds the strings in an attribute's value (ECMA-335 II.23.3).
//
// The size of an enum is not in the blob but in the assembly that defines it, which may not be at hand.
// So each size is tried, and a reading counts only if it ends exactly where the blob does.
import { type ByteRange, readBytes, spliced } from "../base/byte-source.js";
import { encodeUtf8 } from "../base/encodings.js";
import { cannotRewrite, hasCode, malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { BlobReader, withLength } from "../metadata/blob-reader.js";
import { type ArgumentType, ELEMENT, MAX_DEPTH, repeat, simpleType } from "./attribute-types.js";

const ENUM_SIZES = [4, 1, 2, 8];
const MAX_READINGS = 2000;
const NULL_ARRAY = 0xffffffff;
const FIELD = 0x53;
const PROPERTY = 0x54;

/** A SerString with its length. */
export interface FoundString extends ByteRange {
  readonly text: string;
  readonly isTypeName: boolean;
}

/** Thrown at an enum whose size has not been chosen yet. */
class UnknownEnum {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

export class ValueReader extends BlobReader {
  readonly strings: FoundString[] = [];
  readonly #enumSizes: ReadonlyMap<string, number>;

  constructor(blob: Region, enumSizes: ReadonlyMap<string, number> = new Map()) {
    super(blob);
    this.#enumSizes = enumSizes;
  }

  value(type: ArgumentType, depth = 0): void {
    if (depth > MAX_DEPTH || type.kind === "other") throw unreadable();
    if (type.kind === "fixed") this.take(type.size);
    else if (type.kind === "enum") this.take(this.#sizeOf(type.name));
    else if (type.kind === "boxed") this.value(this.#encodedType(depth), depth + 1);
    else if (type.kind === "array") this.#array(type.of, depth + 1);
    else this.noteString(type.kind === "type");
  }

  namedArguments(count: number): void {
    repeat(count, () => {
      if (![FIELD, PROPERTY].includes(this.u8())) throw unreadable();
      const type = this.#encodedType(0);
      this.string();
      this.value(type);
    });
  }

  noteString(isTypeName: boolean): string {
    const offset = this.position;
    const text = this.string() ?? "";
    this.strings.push({ offset, size: this.position - offset, text, isTypeName });
    return text;
  }

  #array(of: ArgumentType, depth: number): void {
    const count = this.u32();
    if (count === NULL_ARRAY) return;
    if (count > this.region.size - this.position) throw unreadable();
    for (let index = 0; index < count; index++) this.value(of, depth);
  }

  #encodedType(depth: number): ArgumentType {
    const element = this.u8();
    if (element === ELEMENT.systemType) return { kind: "type" };
    if (element === ELEMENT.boxed) return { kind: "boxed" };
    if (element === ELEMENT.enum) return { kind: "enum", name: this.noteString(true) };
    if (element === ELEMENT.vector && depth < MAX_DEPTH) return { kind: "array", of: this.#encodedType(depth + 1) };
    return simpleType(element) ?? { kind: "other" };
  }

  #sizeOf(name: string): number {
    const size = this.#enumSizes.get(name);
    if (size === undefined) throw new UnknownEnum(name);
    return size;
  }
}

/** The strings that name an assembly's token. Every reading that fits must agree on them. */
export function findNames(blob: Region, read: (reader: ValueReader) => void): FoundString[] {
  const readings = new Map<string, FoundString[]>();
  const guesses = [new Map<string, number>()];
  for (const enumSizes of guesses) {
    if (guesses.length > MAX_READINGS) throw cannotRewrite("An attribute has too many enums of unknown size.");
    const reader = new ValueReader(blob, enumSizes);
    try {
      read(reader);
      const names = reader.strings.filter(({ text }) => /PublicKeyToken/i.test(text));
      if (reader.isAtEnd) readings.set(names.map(({ offset }) => offset).join(), names);
    } catch (error) {
      if (error instanceof UnknownEnum)
        guesses.push(...ENUM_SIZES.map((size) => new Map(enumSizes).set(error.name, size)));
      else if (!hasCode(error, "malformed")) throw error;
    }
  }
  const [only, another] = readings.values();
  if (only && !another) return only;
  throw cannotRewrite(`An attribute that names a renamed assembly ${only ? "can be read in two ways" : "is damaged"}.`);
}

/** Undefined if `mend` changes none of them. */
export function withStrings(
  blob: Region,
  strings: readonly FoundString[],
  mend: (found: FoundString) => string,
): Uint8Array | undefined {
  const splices = strings.flatMap((found) => {
    const text = mend(found);
    return text === found.text ? [] : { ...found, content: withLength(encodeUtf8(text)) };
  });
  return splices.length > 0 ? readBytes(spliced(blob, splices)) : undefined;
}

function unreadable(): Error {
  return malformed("A custom attribute in its metadata is damaged.");
}
