import { readBytes } from "../../base/byte-source.js";
import { encodeUtf8 } from "../../base/encodings.js";
import { StrongNameError } from "../../base/errors.js";
import type { HashName } from "../../crypto/hash.js";
import { isKeySize, KEY_SIZE_RULE } from "../../keys/key-blob.js";
import { generateKeyPair } from "../../node/key-generation.js";
import { privateKeyLabel } from "../../node/key-output.js";
import { keySourceName, withKeySource } from "../../node/key-sources.js";
import { requireSmall } from "../../node/small-file.js";
import { counterSign } from "../../strong-name/enhanced-name.js";
import { writeOutput } from "../keys.js";
import { explain, print, printBytes } from "../output.js";
import { failedTo } from "./failure-lines.js";
import { BAD_PAIR, PAIR_ARGUMENTS, type PairArgument } from "./key-arguments.js";
import { keyLines, migrationLines, tokenLine } from "./layouts.js";
import { type ClassicOption, Failure } from "./option.js";

const DEFAULT_BITS = "1024";

function parseBits(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new StrongNameError("invalid-argument", `${text} is not a valid key size.`, KEY_SIZE_RULE);
}

const NEW_PAIR: ClassicOption = {
  name: "k",
  usage: "[<bits>] <out>",
  summary: `Make a key pair, of ${DEFAULT_BITS} bits by default`,
  arity: [1, 2],
  failure: failedTo("generate a strong name key pair"),
  async run({ args, succeed }) {
    const [bits, out] = args.length > 1 ? args : [DEFAULT_BITS, args[0]];
    await writeOutput(out, (await generateKeyPair(parseBits(bits))).toBytes(), { isPrivate: true });
    succeed(`Key pair written to ${out}`);
    if (args.length === 1 && isKeySize(Number(out))) {
      explain(`${out}: This is the file's name, and the key has ${bits} bits. For a size, run sn -k ${out} <out>.`);
    }
  },
};

function writePublicKey(pair: PairArgument): ClassicOption {
  return {
    name: `p${pair.suffix}`,
    usage: `${pair.usage} <out> [sha1|sha256|sha384|sha512]`,
    summary: pair.summary("Write a pair's public key"),
    arity: [2, 3],
    failure: BAD_PAIR,
    async run(call) {
      const [source, out, hash = "sha1"] = call.args;
      const { publicKey } = await pair.load(call, source);
      await writeOutput(out, publicKey.withHash(hash.toLowerCase() as HashName).toBytes(), { inputs: [source] });
      call.succeed(`Public key written to ${out}`);
    },
  };
}

function showToken(name: string, withKey: boolean): ClassicOption {
  return {
    name,
    usage: "<key>",
    summary: withKey ? "Show a key's public key and token" : "Show a key's token",
    arity: [1, 1],
    failure: failedTo("convert key to token"),
    async run({ args: [source], keys }) {
      const key = await keys.publicKey(source);
      print(...(withKey ? keyLines("Public key", key) : []), tokenLine(key));
    },
  };
}

const WRITE_CSV: ClassicOption = {
  name: "o",
  usage: "<key> [<out>]",
  summary: "Write a key's bytes as decimal CSV",
  arity: [1, 2],
  failure: failedTo("convert key to CSV"),
  async run({ args, succeed }) {
    const [source, out] = args;
    const name = keySourceName(source);
    const { bytes, isPrivate } = await withKeySource(source, async (content) => ({
      bytes: readBytes(requireSmall(content)),
      isPrivate: (await privateKeyLabel(content)) !== undefined,
    }));
    if (bytes.length === 0) throw new Failure(`${name} was empty`, `${name}: It has no bytes. Give a public key.`);
    const csv = encodeUtf8(`${Array.from(bytes, (byte) => String(byte).padStart(3)).join(", ")}\r\n`);
    if (isPrivate)
      explain(`${name}: It may hold a private key, and then so does the CSV. sn -p writes the public key alone.`);
    if (args.length === 1) return printBytes(csv);
    await writeOutput(out, csv, { isPrivate, inputs: [source] });
    succeed(`Public key written to ${out} as CSV`);
  },
};

function migrate(pair: PairArgument): ClassicOption {
  return {
    name: `a${pair.suffix}`,
    usage: `<identity key> ${pair.usage} <signature key>`,
    summary: pair.summary("Make the values for AssemblySignatureKeyAttribute"),
    arity: [3, 3],
    failure: failedTo("generate the counter-signature"),
    async run(call) {
      const [identitySource, pairSource, signatureSource] = call.args;
      const identity = await call.keys.publicKey(identitySource);
      const signer = await pair.load(call, pairSource);
      print(...migrationLines(await counterSign(identity, signer, await call.keys.publicKey(signatureSource))));
    },
  };
}

export const KEY_OPTIONS: readonly ClassicOption[] = [
  NEW_PAIR,
  ...PAIR_ARGUMENTS.map(writePublicKey),
  showToken("t", false),
  showToken("tp", true),
  WRITE_CSV,
  ...PAIR_ARGUMENTS.map(migrate),
];
