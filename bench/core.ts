import { randomBytes } from "node:crypto";
import { createSHA1, createSHA256, createSHA512 } from "hash-wasm";
import { hashBytes } from "../src/crypto/hash.js";
import { compare, report } from "./measure.js";

const RIVALS = [
  ["sha1", createSHA1, 1.25],
  ["sha256", createSHA256, 1],
  ["sha512", createSHA512, 1],
] as const;

export async function hashes(): Promise<void> {
  const data = randomBytes(16e6);
  const speed = (milliseconds: number): string => (data.length / milliseconds / 1000).toFixed(0);
  for (const [name, create, target] of RIVALS) {
    const rival = await create();
    const { ours, theirs, ratio } = compare(
      41,
      () => hashBytes(name, data),
      () => rival.init().update(data).digest(),
    );
    const figure = `${(1 / ratio).toFixed(2)} x hash-wasm's speed (${speed(ours)} and ${speed(theirs)} MB/s)`;
    report(`Core ${name}, one stream`, figure, `at least ${target}`, 1 / ratio >= target);
  }
}
