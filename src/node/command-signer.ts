import { spawn } from "node:child_process";
import { StrongNameError } from "../base/errors.js";
import type { PublicKey } from "../keys/public-key.js";
import { requirePublicKey, type Signer } from "../keys/signer.js";

/** Far more than any signature. */
const MAX_OUTPUT_BYTES = 64 * 1024;

/**
 * A signer that runs a shell command for each signature. The command gets the DER DigestInfo on stdin and the key's
 * token in SN_KEY_TOKEN, and writes the raw big-endian signature to stdout.
 */
export function commandSigner(command: string, publicKey: PublicKey): Signer {
  requirePublicKey("publicKey", publicKey);
  return { publicKey, sign: (digestInfo) => runSigner(command, digestInfo, { SN_KEY_TOKEN: publicKey.token }) };
}

/** @internal */
export function runSigner(command: string, input: Uint8Array, variables: NodeJS.ProcessEnv): Promise<Uint8Array> {
  if (command.trim() === "") throw new StrongNameError("invalid-argument", "The signer command is empty.", "Give one.");
  return new Promise((resolve, reject) => {
    // The command is not quoted back, because it may hold a PIN.
    const fail = (what: string): void =>
      reject(new StrongNameError("signer-failed", `The signer command ${what}.`, "Run it by hand to see why."));
    const env = { ...process.env, ...variables };
    const child = spawn(command, { shell: true, env, stdio: ["pipe", "pipe", "inherit"], windowsHide: true });
    let output = Buffer.alloc(0);
    child.stdout.on("data", (chunk: Buffer) => {
      output = Buffer.concat([output, chunk]);
      if (output.length <= MAX_OUTPUT_BYTES) return;
      fail("wrote far more than a signature");
      child.stdout.destroy();
      child.kill();
    });
    child.on("error", () => fail("could not be started"));
    child.on("close", (status, signal) =>
      status === 0 ? resolve(output) : fail(`ended with ${signal ?? `exit code ${status}`}`),
    );
    // A command that exits without reading is judged by its exit code.
    child.stdin.on("error", () => {}).end(input);
  });
}
