import { createPrivateKey, randomBytes, sign } from "node:crypto";
import { createSHA1, createSHA256, createSHA512 } from "hash-wasm";
import { hashBytes } from "../src/crypto/hash.js";
import { digestInfoOf } from "../src/crypto/pkcs1.js";
import { toPem } from "../src/keys/forms/write-pem.js";
import { loadKeyPair } from "../src/node/index.js";
import { KEY } from "./assemblies.js";
import { compare, report } from "./measure.js";

const DATA = randomBytes(16e6);

const RIVALS = [
  ["sha1", createSHA1, 1.25],
  ["sha256", createSHA256, 1],
  ["sha512", createSHA512, 1],
] as const;

export async function hashes(): Promise<void> {
  for (const [name, create, target] of RIVALS) {
    const rival = await create();
    raceHashes(
      `Core ${name}, one stream`,
      () => hashBytes(name, DATA),
      "hash-wasm",
      () => rival.init().update(DATA).digest(),
      target,
    );
  }
}

/** Each side hashes 16 MB. */
export function raceHashes(
  work: string,
  hash: () => unknown,
  rival: string,
  rivalsHash: () => unknown,
  atLeast: number,
): void {
  const speed = (milliseconds: number): string => (DATA.length / milliseconds / 1000).toFixed(0);
  const { ours, theirs, ratio } = compare(101, hash, rivalsHash);
  const figure = `${(1 / ratio).toFixed(2)} x ${rival}'s speed (${speed(ours)} and ${speed(theirs)} MB/s)`;
  report(work, figure, `at least ${atLeast}`, 1 / ratio >= atLeast);
}

export async function rsa(): Promise<void> {
  const pair = await loadKeyPair(KEY);
  const key = createPrivateKey(toPem(pair));
  const message = DATA.subarray(0, 64);
  const { ours, theirs, ratio } = compare(
    401,
    () => pair.sign(digestInfoOf("sha256", hashBytes("sha256", message))),
    () => sign("sha256", message, key),
  );
  report(
    "RSA-2048 signature",
    `${ratio.toFixed(1)} x node:crypto (${ours.toFixed(2)} and ${theirs.toFixed(2)} ms)`,
    "at most 10",
    ratio <= 10,
  );
}
