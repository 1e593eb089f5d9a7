// Finds the strings in an attribute's value (ECMA-335 II.23.3).
//
// The size of an enum is not in the blob but in the assembly that defines it, which may not be at hand.
// So each size is tried, and a reading counts only if it ends exactly where the blob does.
import { type ByteRange, readBytes, spliced } from "../base/byte-source.js";
import { encodeUtf8 } from "../base/encodings.js";
import { cannotRewrite, hasCode, malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { BlobReader, withLength } from "../metadata/blob-reader.js";
import { MAX_DEPTH } from "../metadata/members.js";
import { ELEMENT } from "../metadata/signatures.js";
import { type ArgumentType, repeat, simpleType } from "./attribute-types.js";

const OTHER_ENUM_SIZES = [1, 2, 8];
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
  /** How many enums have a top byte that real values seldom have. */
  oddEnums = 0;
  readonly #enumSizes: ReadonlyMap<string, number>;

  constructor(blob: Region, enumSizes: ReadonlyMap<string, number> = new Map()) {
    super(blob);
    this.#enumSizes = enumSizes;
  }

  value(type: ArgumentType, depth = 0): void {
    if (depth > MAX_DEPTH || type.kind === "other") throw unreadable();
    if (type.kind === "fixed") this.take(type.size);
    else if (type.kind === "enum") this.#enum(type.name);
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

  #enum(name: string): void {
    const size = this.#enumSizes.get(name);
    if (size === undefined) throw new UnknownEnum(name);
    const top = this.take(size).u8(size - 1);
    if (size > 1 && top !== 0 && top !== 0xff) this.oddEnums++;
  }
}

/** The strings that name an assembly's token. */
export function findNames(blob: Region, read: (reader: ValueReader) => void): FoundString[] {
  const fits: ValueReader[] = [];
  const guesses = [new Map<string, number>()];
  for (let readings = 0; readings < MAX_READINGS; readings++) {
    const enumSizes = guesses.shift();
    if (!enumSizes) break;
    const reader = new ValueReader(blob, enumSizes);
    try {
      read(reader);
      if (reader.isAtEnd && namesOf(reader).every(isPlausible)) fits.push(reader);
    } catch (error) {
      if (error instanceof UnknownEnum) {
        // Nearly every enum is an int, so readings with fewer exceptions to that come first.
        guesses.unshift(new Map(enumSizes).set(error.name, 4));
        guesses.push(...OTHER_ENUM_SIZES.map((size) => new Map(enumSizes).set(error.name, size)));
      } else if (!hasCode(error, "malformed")) throw error;
    }
  }
  // Too large a guess may end within a name, at a letter that happens to be the length of the rest.
  const fewest = Math.min(...fits.map(({ oddEnums }) => oddEnums));
  const best = fits.filter(({ oddEnums }) => oddEnums === fewest).map(namesOf);
  if (best[0] && new Set(best.map((names) => names.map(({ offset }) => offset).join())).size === 1) return best[0];
  throw cannotRewrite(
    `An attribute that names a renamed assembly ${best[0] ? "can be read in two ways" : "is damaged, or has too many unusual enums"}.`,
  );
}

function namesOf({ strings }: ValueReader): FoundString[] {
  return strings.filter(({ text }) => /PublicKeyToken/i.test(text));
}

/** Too small a guess makes the rest of an enum, and the true length, the start of a string. */
function isPlausible({ text, isTypeName }: FoundString): boolean {
  return !(isTypeName ? /[\p{Cc}\ufffd]/u : /^.?\0/s).test(text);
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
