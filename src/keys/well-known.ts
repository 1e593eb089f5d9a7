import wellKnownKeys from "../../keys/well-known.json" with { type: "json" };
import { fromHex } from "../base/encodings.js";
import { PublicKey } from "./public-key.js";

export const ECMA_TOKEN = "b77a5c561934e089";

export interface WellKnownKey {
  readonly name: string;
  readonly privateKeyPublished: boolean;
  readonly publicKey: string;
}

export function wellKnownKey(token: string): WellKnownKey | undefined {
  const byToken: Readonly<Record<string, WellKnownKey>> = wellKnownKeys;
  return byToken[token];
}

/** The key that Microsoft's runtimes put in place of the ECMA placeholder. */
export function microsoftKey(): PublicKey {
  return PublicKey.fromBlob(fromHex(wellKnownKeys.b03f5f7f11d50a3a.publicKey));
}

export function castleKey(): PublicKey {
  return PublicKey.fromBlob(fromHex(wellKnownKeys.a621a9e7e5c32e69.publicKey));
}
