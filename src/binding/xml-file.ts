// An XML file whose elements know where they stand, so that it can be changed without being written anew.
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { concatBytes, startsWith } from "../base/bytes.js";
import { encodeUtf16, fromLatin1, toLatin1 } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import { encodingOf, linesOf } from "../base/text.js";

export interface Element {
  /** Without its prefix. */
  readonly name: string;
  readonly tag: string;
  readonly namespace: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly parent: Element | undefined;
  readonly children: Element[];
  /** Offsets in the text. */
  readonly start: number;
  readonly end: number;
  /** "path:line". */
  readonly place: string;
}

/** The new text is ASCII. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export class XmlFile {
  readonly path: string;
  readonly text: string;
  /** In the order of the text, the root first. */
  readonly elements: [Element, ...Element[]];
  readonly #bytes: Uint8Array;
  readonly #encoding: string;

  /** The parser reads no DTD, so it neither fetches nor expands an entity. */
  constructor(path: string, bytes: Uint8Array) {
    this.path = path;
    this.#bytes = bytes;
    this.#encoding = xmlEncoding(path, bytes);
    this.text = this.#decode(bytes.length);
    try {
      const { root } = parseXml(this.text, { includeOffsets: true });
      this.elements = this.#flatten(root as XmlElement);
    } catch (error) {
      if (!(error instanceof XmlError || error instanceof RangeError)) throw error;
      const isSyntax = error instanceof XmlError;
      const cause = isSyntax ? error.message.replace(/ \(line \d+, column.*/s, "") : "Its elements nest too deeply";
      // The parser counts characters, of which some take two code units.
      const line = isSyntax ? 1 + lineEndsIn([...this.text].slice(0, error.pos).join("")) : 1;
      const reason = `It is not well-formed XML at line ${line}: ${cause}.`;
      throw new StrongNameError("invalid-argument", reason, "Correct it in an editor.", { path: `${path}:${line}` });
    }
  }

  /** Every byte outside the edits stays, whatever the encoding. */
  edited(edits: readonly Edit[]): Uint8Array {
    const pieces: Uint8Array[] = [];
    let kept = 0;
    for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
      pieces.push(this.#bytes.subarray(kept, this.#byteOffset(start)), this.#encode(text));
      kept = this.#byteOffset(end);
    }
    return concatBytes([...pieces, this.#bytes.subarray(kept)]);
  }

  #decode(byteCount: number): string {
    const decoder = new TextDecoder(this.#encoding, { ignoreBOM: true });
    return decoder.decode(this.#bytes.subarray(0, byteCount), { stream: true });
  }

  #encode(ascii: string): Uint8Array {
    if (!this.#encoding.startsWith("utf-16")) return fromLatin1(ascii);
    const bytes = encodeUtf16(ascii);
    return this.#encoding === "utf-16le" ? bytes : bytes.map((_, index) => bytes[index ^ 1] ?? 0);
  }

  /** The platform has no encoders but for UTF-8, so this seeks the shortest start that decodes to so much text. */
  #byteOffset(offset: number): number {
    let [low, high] = [offset, this.#bytes.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#decode(middle).length < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #flatten(root: XmlElement): [Element, ...Element[]] {
    let [line, counted] = [1, 0];
    const descendants: Element[] = [];
    const visit = (node: XmlElement, parent?: Element): Element => {
      const { name: tag, attributes, start, end } = node;
      line += lineEndsIn(this.text.slice(counted, start));
      counted = start;
      const colon = tag.indexOf(":");
      const namespace = declared(node, colon < 0 ? "xmlns" : `xmlns:${tag.slice(0, colon)}`);
      const [name, place] = [tag.slice(colon + 1), `${this.path}:${line}`];
      const element: Element = { name, tag, namespace, attributes, parent, children: [], start, end, place };
      if (parent) descendants.push(element);
      for (const child of node.children) if (child instanceof XmlElement) element.children.push(visit(child, element));
      return element;
    };
    return [visit(root), ...descendants];
  }
}

function declared(node: XmlElement, attribute: string): string {
  return node.attributes[attribute] ?? (node.parent instanceof XmlElement ? declared(node.parent, attribute) : "");
}

function lineEndsIn(text: string): number {
  return linesOf(text).length - 1;
}

/** Editors save a file in another encoding and leave its declaration, so the bytes come first. */
function xmlEncoding(path: string, bytes: Uint8Array): string {
  const unicode = encodingOf(bytes.subarray(0, 4));
  const refusal = (reason: string): StrongNameError =>
    new StrongNameError("invalid-argument", reason, "Save it as UTF-8.", { path });
  if ([0, 2].some((at) => bytes[at] === 0 && bytes[at + 1] === 0)) throw refusal("It is in UTF-32, or is not text.");
  if (unicode !== "utf-8") return unicode;
  const [, label] =
    /^<\?xml[^>]*encoding\s*=\s*["'](?!utf|unicode|ucs)([\w.-]+)/i.exec(toLatin1(bytes.subarray(0, 200))) ?? [];
  try {
    const decoder = new TextDecoder(label ?? unicode, { fatal: true });
    decoder.decode(bytes);
    return decoder.encoding;
  } catch {
    if (startsWith(bytes, [0xef, 0xbb, 0xbf]))
      throw refusal("It is marked as UTF-8, but has bytes of another encoding.");
    return "windows-1252";
  }
}
