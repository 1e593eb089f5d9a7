import { createPrivateKey, randomBytes, sign } from "node:crypto";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createSHA1, createSHA256, createSHA512 } from "hash-wasm";
import { hashBytes } from "../src/crypto/hash.js";
import { digestInfoOf } from "../src/crypto/pkcs1.js";
import { toPem } from "../src/keys/forms/write-pem.js";
import { loadKeyPair } from "../src/node/index.js";
import { KEY } from "./assemblies.js";
import { BEFORE, buildBefore } from "./before.js";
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
function raceHashes(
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
  const digestInfo = digestInfoOf("sha256", hashBytes("sha256", message));
  const library: typeof import("../src/index.js") = await import(
    pathToFileURL(join(buildBefore(), "dist/lib/index.js")).href
  );
  const earlier = await library.readKeyPair(pair.toBytes());
  const rivals = [
    [BEFORE, () => earlier.sign(digestInfo), 0.5],
    ["node:crypto", () => sign("sha256", message, key), 10],
  ] as const;
  for (const [name, rival, atMost] of rivals) {
    const { ours, theirs, ratio } = compare(401, () => pair.sign(digestInfo), rival);
    const figure = `${ratio.toFixed(2)} x ${name} (${ours.toFixed(2)} and ${theirs.toFixed(2)} ms)`;
    report("RSA-2048 signature", figure, `at most ${atMost}`, ratio <= atMost);
  }
}
