// Looks for a timing leak as dudect does: two classes of secret in random order, and Welch's t-test on the times.
import { randomBytes, randomInt } from "node:crypto";
import { readFileSync } from "node:fs";
import { type RsaPrivateKey, rsaPrivate, rsaPublic } from "../src/crypto/rsa.js";
import { readPrivateKeyBlob } from "../src/keys/key-blob.js";
import { milliseconds, report } from "./measure.js";

const SAMPLES = 40_000;
/** The usual threshold: chance alone gets there about once in 100,000 runs. */
const LEAKS_ABOVE = 4.5;

const KEY = readPrivateKeyBlob(readFileSync("keys/test/test-1024.snk"));
const OTHER_KEY = readPrivateKeyBlob(readFileSync("keys/test/other-1024.snk"));
const SIZE = KEY.modulus.length;

interface Secret {
  readonly key: RsaPrivateKey;
  readonly message: Uint8Array;
}

const random = (size: number): Uint8Array => new Uint8Array(randomBytes(size));
const randomMessage = (): Uint8Array => random(SIZE).fill(0, -1);
const three = (size: number): Uint8Array => new Uint8Array(size).fill(3, 0, 1);

/** Neither class has the key's true exponents, so both fail the final check, after all the secret work. */
function byExponent(isSparse: boolean): Secret {
  const exponent = (): Uint8Array => (isSparse ? three : random)(SIZE / 2);
  return { key: { ...KEY, dp: exponent(), dq: exponent() }, message: randomMessage() };
}

function byMessage(isSmall: boolean): Secret {
  return { key: KEY, message: isSmall ? three(SIZE) : randomMessage() };
}

/** Each trial has a copy, so that both classes are equally cold in the processor's cache. */
function byKey(isFirst: boolean): Secret {
  return { key: structuredClone(isFirst ? KEY : OTHER_KEY), message: randomMessage() };
}

function sign({ key, message }: Secret): void {
  rsaPrivate(key, message);
}

/** A few per cent more work for a dense exponent: a far smaller leak than square-and-multiply has. */
function signLeakily(secret: Secret): void {
  sign(secret);
  if (secret.key.dp.subarray(1).some(Boolean)) rsaPublic({ ...KEY, exponent: 3 }, secret.message);
}

function welchT(makeSecret: (isFixed: boolean) => Secret, operation: (secret: Secret) => void): number {
  // All are made first, so that making one leaves no trace in its own time.
  const trials = Array.from({ length: SAMPLES }, () => randomInt(2) === 0).map((isFixed) => ({
    isFixed,
    secret: makeSecret(isFixed),
  }));
  const samples = trials.map(({ isFixed, secret }) => ({ isFixed, time: milliseconds(() => operation(secret)) }));
  // The slowest are warm-up and interruptions, which would drown a small difference.
  const kept = samples.sort((a, b) => a.time - b.time).slice(0, SAMPLES * 0.8);
  const moments = (isFixed: boolean): { mean: number; error: number } => {
    const times = kept.filter((sample) => sample.isFixed === isFixed).map(({ time }) => time);
    const mean = times.reduce((sum, time) => sum + time, 0) / times.length;
    return {
      mean,
      error: times.reduce((sum, time) => sum + (time - mean) ** 2, 0) / (times.length - 1) / times.length,
    };
  };
  const [a, b] = [moments(true), moments(false)];
  return Math.abs(a.mean - b.mean) / Math.sqrt(a.error + b.error);
}

export async function timing(): Promise<void> {
  const check = (work: string, t: number, shouldLeak: boolean): void =>
    report(
      work,
      `|t| = ${t.toFixed(1)} over ${SAMPLES} samples`,
      `${shouldLeak ? "above" : "below"} ${LEAKS_ABOVE}`,
      t > LEAKS_ABOVE === shouldLeak,
    );
  check("Timing, sparse and random exponents", welchT(byExponent, sign), false);
  check("Timing, small and random messages", welchT(byMessage, sign), false);
  check("Timing, two keys", welchT(byKey, sign), false);
  check("Timing, the leaky control", welchT(byExponent, signLeakily), true);
}
