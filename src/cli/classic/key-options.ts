import { StrongNameError } from "../../base/errors.js";
import type { HashName } from "../../crypto/hash.js";
import { KEY_SIZE_RULE } from "../../keys/key-blob.js";
import type { KeyPair } from "../../keys/key-pair.js";
import type { PublicKey } from "../../keys/public-key.js";
import { generateKeyPair } from "../../node/key-generation.js";
import { refuseToOverwriteInput, saveKey } from "../../node/key-output.js";
import { loadKeyPair, loadPublicKey } from "../../node/key-sources.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { explain, print } from "../output.js";
import { failedTo } from "./failure-lines.js";
import { keyLines, tokenLine } from "./layouts.js";
import type { ClassicOption } from "./option.js";

const DEFAULT_BITS = "1024";

export const BAD_PAIR = failedTo("extract public key from key pair");

export async function writeKey(path: string, key: KeyPair | PublicKey): Promise<void> {
  cleanUpOnInterrupt();
  const { backupPath } = await saveKey(path, key);
  if (backupPath) explain(`${path}: The private key that was in this file is saved as ${backupPath}`);
}

function parseBits(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new StrongNameError("invalid-argument", `${text} is not a valid key size.`, KEY_SIZE_RULE);
}

function showToken(name: string, withKey: boolean): ClassicOption {
  return {
    name,
    usage: "<key>",
    summary: withKey ? "Show a key's public key and token" : "Show a key's token",
    arity: [1, 1],
    failure: failedTo("convert key to token"),
    async run({ args: [source] }) {
      const key = await loadPublicKey(source);
      print(...(withKey ? keyLines("Public key", key) : []), tokenLine(key));
    },
  };
}

export const KEY_OPTIONS: readonly ClassicOption[] = [
  {
    name: "k",
    usage: "[<bits>] <out>",
    summary: `Make a key pair, of ${DEFAULT_BITS} bits by default`,
    arity: [1, 2],
    failure: failedTo("generate a strong name key pair"),
    async run({ args, succeed }) {
      const [bits, out] = args.length > 1 ? args : [DEFAULT_BITS, args[0]];
      await writeKey(out, await generateKeyPair(parseBits(bits)));
      succeed(`Key pair written to ${out}`);
    },
  },
  {
    name: "p",
    usage: "<pair> <out> [sha1|sha256|sha384|sha512]",
    summary: "Write a pair's public key",
    arity: [2, 3],
    failure: BAD_PAIR,
    async run({ args: [source, out, hash = "sha1"], succeed }) {
      const { publicKey } = await loadKeyPair(source);
      refuseToOverwriteInput(source, out);
      await writeKey(out, publicKey.withHash(hash.toLowerCase() as HashName));
      succeed(`Public key written to ${out}`);
    },
  },
  showToken("t", false),
  showToken("tp", true),
];
