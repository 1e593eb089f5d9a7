import { decodeBase64, encodeUtf8, toBase64, toHex } from "../../base/encodings.js";
import { about, StrongNameError } from "../../base/errors.js";
import { changeFile, rehashFile } from "../../node/assembly-files.js";
import { encodeDigestFile, readDigestFile } from "../../node/digest-file.js";
import { filesBeside, withFile } from "../../node/file-source.js";
import { readTextFile } from "../../node/small-file.js";
import { withFreshMemberHashes } from "../../rewrite/rehash.js";
import { detachDigest, embedSignature, signDigest, withEcmaKey, withSignature } from "../../strong-name/detached.js";
import { writeOutput } from "../keys.js";
import { print } from "../output.js";
import { failedTo } from "./failure-lines.js";
import { ECMA_KEY_SWITCHES, ECMA_KEY_USAGE, ecmaKey, PAIR_ARGUMENTS, type PairArgument } from "./key-arguments.js";
import type { ClassicOption } from "./option.js";
import { changing, FAILED_TO_RESIGN } from "./sign-options.js";

const FAILED_TO_READ = failedTo("read the digest");

function signDigestOption(pair: PairArgument): ClassicOption {
  return {
    name: `ds${pair.suffix}`,
    usage: `<digest> ${pair.usage} [-ecma]`,
    summary: pair.summary("Sign a digest file"),
    arity: [2, 2],
    switches: { ecma: "bare" },
    failure: failedTo("sign the digest"),
    async run(call) {
      const [path, source] = call.args;
      const digest = readDigestFile(path);
      const signer = await pair.load(call, source);
      const signed = await about(path, () => signDigest(digest, signer, { ecma: call.switches.has("ecma") }));
      await writeOutput(path, encodeDigestFile(signed));
      call.succeed(`Digest '${path}' successfully signed`);
    },
  };
}

function readSignature(path: string): Uint8Array {
  const signature = decodeBase64(readTextFile(path).replace(/-----.*?-----|[\s"']/g, ""));
  if (signature) return signature;
  throw new StrongNameError("invalid-argument", "It is not base64.", "Give the signature in base64.", { path });
}

export const DIGEST_OPTIONS: readonly ClassicOption[] = [
  {
    name: "dg",
    usage: "<assembly> <digest> [-rehash]",
    summary: "Write an assembly's digest, to be signed elsewhere",
    arity: [2, 2],
    switches: { rehash: "bare" },
    failure: failedTo("generate the digest"),
    async run({ args: [path, out], switches, succeed }) {
      const rehash = switches.has("rehash");
      const digest = await withFile(path, async (source) =>
        detachDigest(rehash ? await withFreshMemberHashes(source, filesBeside(path)) : source),
      );
      // The assembly changes last, so that a failure leaves it as it was.
      await writeOutput(out, encodeDigestFile(digest), { inputs: [path] });
      if (rehash) await changing(path, () => rehashFile(path));
      succeed(`Digest of assembly '${path}' written to ${out}`);
    },
  },
  ...PAIR_ARGUMENTS.map(signDigestOption),
  {
    name: "dh",
    usage: "<digest> <out>",
    summary: "Write its hash in base64, for another signing tool",
    arity: [2, 2],
    failure: FAILED_TO_READ,
    async run({ args: [path, out], succeed }) {
      await writeOutput(out, encodeUtf8(toBase64(readDigestFile(path).digest)), { inputs: [path] });
      succeed(`Hash written to ${out}`);
    },
  },
  {
    name: "du",
    usage: `<signature> <digest> ${ECMA_KEY_USAGE}`,
    summary: "Put that tool's base64 signature into a digest file",
    arity: [2, 2],
    switches: ECMA_KEY_SWITCHES,
    failure: failedTo("update the digest"),
    async run(call) {
      const [signaturePath, path] = call.args;
      const digest = withEcmaKey(readDigestFile(path), await ecmaKey(call));
      const signed = await about(signaturePath, () => withSignature(digest, readSignature(signaturePath)));
      await writeOutput(path, encodeDigestFile(signed));
      call.succeed(`Digest '${path}' successfully updated`);
    },
  },
  {
    name: "di",
    usage: `<digest> <assembly> ${ECMA_KEY_USAGE}`,
    summary: "Put a digest file's signature into its assembly",
    arity: [2, 2],
    switches: ECMA_KEY_SWITCHES,
    failure: FAILED_TO_RESIGN,
    async run(call) {
      const [digestPath, path] = call.args;
      const digest = withEcmaKey(readDigestFile(digestPath), await ecmaKey(call));
      await changing(path, () => changeFile(path, async (source) => embedSignature(source, digest)));
      call.succeed(`Assembly '${path}' successfully re-signed`);
    },
  },
  {
    name: "dd",
    usage: "<digest>",
    summary: "Show a digest file",
    arity: [1, 1],
    failure: FAILED_TO_READ,
    async run({ args: [path] }) {
      const { assembly, key, digest, signature } = readDigestFile(path);
      print(
        `Assembly: ${assembly}`,
        `Signing key: ${key.token} (${key.bits} bits)`,
        `Hash algorithm: ${key.hash}`,
        `Digest: ${toHex(digest)}`,
        `Signature: ${signature ? toHex(signature) : "none yet"}`,
      );
    },
  },
];
