// RSA keys in forms that node:crypto and the product both take, built with plain BigInt arithmetic.
import { checkPrimeSync, createHash, createPrivateKey } from "node:crypto";

const bigEndian = (number, length = Math.ceil(number.toString(16).length / 2)) =>
  Buffer.from(number.toString(16).padStart(length * 2, "0"), "hex");
export const littleEndian = (number, length) => bigEndian(number, length).reverse();
export const numberOf = (bigEndianBytes) => BigInt(`0x${Buffer.from(bigEndianBytes).toString("hex")}`);

function inverse(a, modulus) {
  let [r, nextR, t, nextT] = [modulus, a % modulus, 0n, 1n];
  while (nextR !== 0n) [r, nextR, t, nextT] = [nextR, r % nextR, nextT, t - (r / nextR) * nextT];
  return (t + modulus) % modulus;
}

/** The same seed gives the same prime. */
export function seededPrime(seed, bits, e) {
  const bytes = createHash("shake256", { outputLength: Math.ceil(bits / 8) })
    .update(String(seed))
    .digest();
  let candidate = BigInt.asUintN(bits, numberOf(bytes)) | (3n << BigInt(bits - 2)) | 1n;
  while (candidate % e === 1n || !checkPrimeSync(candidate, { checks: 2 })) candidate += 2n;
  return candidate;
}

export function numbersFrom(p, q, e) {
  const d = inverse(e, (p - 1n) * (q - 1n));
  return { n: p * q, e, p, q, dp: d % (p - 1n), dq: d % (q - 1n), qi: inverse(q, p), d };
}

export function nodeKeyFrom(numbers) {
  const fields = Object.entries(numbers).map(([name, number]) => [name, bigEndian(number).toString("base64url")]);
  return createPrivateKey({ format: "jwk", key: { kty: "RSA", ...Object.fromEntries(fields) } });
}

export function snkFrom({ n, e, p, q, dp, dq, qi, d }) {
  const length = bigEndian(n).length;
  const halves = [p, q, dp, dq, qi].map((number) => littleEndian(number, Math.ceil(length / 2)));
  const header = [
    Buffer.from("070200000024000052534132", "hex"),
    littleEndian(BigInt(length * 8), 4),
    littleEndian(e, 4),
  ];
  return Buffer.concat([...header, littleEndian(n, length), ...halves, littleEndian(d, length)]);
}

export function numbersOfSnk(snk) {
  const length = snk.readUInt32LE(12) / 8;
  let at = 20;
  const next = (size = Math.ceil(length / 2)) => {
    at += size;
    return numberOf(Buffer.from(snk.subarray(at - size, at)).reverse());
  };
  return {
    e: BigInt(snk.readUInt32LE(16)),
    n: next(length),
    p: next(),
    q: next(),
    dp: next(),
    dq: next(),
    qi: next(),
    d: next(length),
  };
}
