import { readdirSync } from "node:fs";
import { fixture } from "./fixtures.js";
import { fixturePath } from "./paths.js";
import { signingSandbox } from "./sandbox.js";

/** app.dll, with the throw-away PKI in pki/. */
export function certificateSandbox(assembly = "signed.dll", files = {}) {
  const pki = readdirSync(fixturePath("pki")).map((name) => [`pki/${name}`, fixture(`pki/${name}`)]);
  return signingSandbox(assembly, { ...Object.fromEntries(pki), ...files });
}

export const as = (name) => ["--key", `pki/${name}.key`, "--cert", `pki/${name}.pem`];
export const TRUSTING_ROOT = ["--authenticode", "--ca", "pki/root.pem"];
