// DER as X.690 has it, written apart from the product.
export function der(tag, ...parts) {
  const body = Buffer.concat(
    parts
      .flat()
      .filter(Boolean)
      .map((part) => Buffer.from(part)),
  );
  const size = unsigned(body.length);
  return Buffer.concat([Buffer.of(tag, ...(body.length < 0x80 ? [body.length] : [0x80 + size.length, ...size])), body]);
}

const unsigned = (value) => Buffer.from(value.toString(16).replace(/^.(..)*$/, "0$&"), "hex");
const base128 = (value, last = 0) => [...(value > 127 ? base128(value >> 7, 0x80) : []), (value & 127) | last];

/** A part that is false or undefined is left out. */
export const sequence = (...parts) => der(0x30, ...parts);
export const set = (...parts) => der(0x31, parts.flat().filter(Boolean).sort(Buffer.compare));
export const tagged = (tag, ...parts) => der(0xa0 + tag, ...parts);
export const octets = (bytes) => der(4, bytes);
export const integer = (value, tag = 2) => der(tag, unsigned(value)[0] > 127 && Buffer.of(0), unsigned(value));
export const TRUE = der(1, Buffer.of(0xff));
export const NULL = der(5);

export function oid(text) {
  const [first, second, ...rest] = text.split(".").map(Number);
  return der(6, Buffer.from([40 * first + second, ...rest].flatMap((arc) => base128(arc))));
}

const digitsOf = (date) => new Date(date).toISOString().replace(/[-:T]|\.\d+/g, "");
export const generalizedTime = (date) => der(0x18, digitsOf(date));
export const time = (date) =>
  new Date(date).getUTCFullYear() < 2050 ? der(0x17, digitsOf(date).slice(2)) : generalizedTime(date);

export function contentOf(element) {
  const start = 2 + (element[1] > 127 ? element[1] - 128 : 0);
  return element.subarray(start, start + (start > 2 ? element.readUIntBE(2, start - 2) : element[1]));
}

export function childrenOf(element) {
  const children = [];
  for (let rest = contentOf(element); rest.length > 0; ) {
    const content = contentOf(rest);
    children.push(rest.subarray(0, content.byteOffset - rest.byteOffset + content.length));
    rest = rest.subarray(children.at(-1).length);
  }
  return children;
}
