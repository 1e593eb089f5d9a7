import { readFileSync } from "node:fs";
import { readKeyPair } from "../../src/index.js";
import { fixturePath, keyPath } from "./paths.js";

/** Tokens as Mono's sn gives them, and states as the .NET checker gives them. */
export const FACTS = JSON.parse(readFileSync(fixturePath("facts.json"), "utf8"));
export const TOKEN = FACTS.tokens["test-1024"];

export const fixture = (name) => readFileSync(fixturePath(name));
export const keyBytes = (name = "test-1024") => readFileSync(keyPath(`${name}.snk`));
export const keyPair = (name) => readKeyPair(keyBytes(name));
export const hex = (bytes) => Buffer.from(bytes).toString("hex");

/** A copy with one change. */
export function edited(bytes, edit) {
  const copy = Buffer.from(bytes);
  edit(copy);
  return copy;
}

export function flipped(bytes, offset, mask = 1) {
  return edited(bytes, (copy) => copy.writeUInt8(copy[offset] ^ mask, offset));
}
