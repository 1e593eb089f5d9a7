import { extname } from "node:path";
import { type Command, Option } from "commander";
import { encodeUtf8, toBase64, toHex } from "../../base/encodings.js";
import { about, StrongNameError } from "../../base/errors.js";
import { compareText } from "../../base/text.js";
import { KeyPair } from "../../keys/key-pair.js";
import { type Key, keyOf, keyPairOf, publicHalf } from "../../keys/read-key.js";
import { wellKnownKey } from "../../keys/well-known.js";
import { friendLine, knownAs, SAMPLE_FRIEND } from "../../keys/wording.js";
import { generateKeyPair } from "../../node/key-generation.js";
import { keySourceName } from "../../node/key-sources.js";
import { listContainers } from "../../node/stores/containers.js";
import { CONTAINER_SCOPES } from "../../node/stores/settings.js";
import { keyLoader, writeOutput } from "../keys.js";
import { explain, print, printBytes } from "../output.js";
import { labelled, printJson } from "../reports/layout.js";
import { VERBS } from "../verb-names.js";
import {
  CheckFailed,
  formatOption,
  KEY_SOURCE_HELP,
  type PasswordOptions,
  passwordOption,
  SCHEMA_VERSION,
  wholeNumber,
  withExamples,
} from "./shared.js";

const ENCODERS = {
  snk: async (key: Key) => key.toBytes(),
  public: async (key: Key) => key.toBytes(),
  pem: async (key: Key) => encodeUtf8((await import("../../keys/forms/write-pem.js")).toPem(key)),
  base64: async (key: Key) => encodeUtf8(`${toBase64(key.toBytes())}\n`),
} as const;
type Target = keyof typeof ENCODERS;

const TARGET_BY_EXTENSION: Readonly<Record<string, Target>> = {
  ".pub": "public",
  ".publickey": "public",
  ".pem": "pem",
  ".b64": "base64",
  ".base64": "base64",
};
const FORCE_HELP = "replace <out>; a private key in it is first saved as <out>.<token>.bak";

export function addKeyVerbs(program: Command): void {
  const key = withExamples(program.command("key").description(VERBS.key), "sn key new key.snk", "sn key show key.pfx");
  withExamples(key.command("new"), "sn key new key.snk", "sn key new key.snk --bits 4096")
    .description("Make a key pair, and print its token")
    .argument("<out>", "the .snk file to write, or - for stdout")
    .option("--bits <bits>", "384 to 16384, in steps of 8", wholeNumber, 2048)
    .option("--force", FORCE_HELP)
    .action(async (out: string, { bits, force }: { bits: number; force?: boolean }) => {
      const target = targetFor(out);
      if (target === "public")
        throw misleading(out, "a public key", "Name it .snk; sn key convert then writes the public key.");
      await save(await generateKeyPair(bits), target, out, { force });
    });
  withExamples(key.command("show"), "sn key show key.snk --friend MyLibrary.Tests", "sn key show App.dll --format json")
    .description("Say what a key is. No private part is shown")
    .argument("<source>", KEY_SOURCE_HELP)
    .option("--friend <name>", "the assembly for the InternalsVisibleTo line", SAMPLE_FRIEND)
    .addOption(formatOption("text", "json"))
    .addOption(passwordOption())
    .action(show);
  withExamples(key.command("convert"), "sn key convert key.pfx key.snk", "sn key convert key.snk - --to base64")
    .description("Write a key in another form, and print its token, which stays the same")
    .argument("<source>", KEY_SOURCE_HELP)
    .argument("<out>", "the file to write, or - for stdout")
    .addOption(
      new Option("--to <form>", "by default snk, unless <out> ends in .pub, .pem or .b64").choices(
        Object.keys(ENCODERS),
      ),
    )
    .option("--force", FORCE_HELP)
    .addOption(passwordOption())
    .action(convert);
  withExamples(key.command("list"), "sn key list")
    .description("List the key containers")
    .addOption(formatOption("text", "json"))
    .action(list);
}

async function show(source: string, options: PasswordOptions & { friend: string; format: string }): Promise<void> {
  const { form, key } = await keyLoader(options.passwordFile).file(source, (file) => ({ ...file, key: keyOf(file) }));
  const { token, bits, hash } = publicHalf(key);
  const publicKey = toHex(publicHalf(key).toBytes());
  const internalsVisibleTo = friendLine(options.friend, publicKey);
  const known = wellKnownKey(token);
  const kind = key instanceof KeyPair ? "key-pair" : "public-key";
  if (options.format === "json") {
    const wellKnown = known?.name ?? null;
    printJson({
      schemaVersion: SCHEMA_VERSION,
      kind,
      form,
      bits,
      hash,
      token,
      publicKey,
      wellKnown,
      internalsVisibleTo,
    });
    return;
  }
  const rows = labelled([
    ["Kind", `${kind.replace("-", " ")} (${form})`],
    ["Known as", known && knownAs(known)],
    ["Bits", String(bits)],
    ["Hash", hash],
    ["Token", token],
    ["Public key", publicKey],
  ]);
  print(...rows, "", internalsVisibleTo);
}

async function convert(
  source: string,
  out: string,
  options: PasswordOptions & { to?: Target; force?: boolean },
): Promise<void> {
  const key = await keyLoader(options.passwordFile).file<Key>(source, options.to === "snk" ? keyPairOf : keyOf);
  const target = options.to ?? targetFor(out);
  await about(keySourceName(source), () =>
    save(target === "public" ? publicHalf(key) : key, target, out, { ...options, source }),
  );
}

/** A private key must not go unencrypted under a name that promises something else. */
function targetFor(out: string): Target {
  if (/\.(pfx|p12|cer|crt|der|xml)$/i.test(out))
    throw misleading(out, "a form that sn does not write", "Name it .snk, .pub, .pem or .b64.");
  return TARGET_BY_EXTENSION[extname(out).toLowerCase()] ?? "snk";
}

function misleading(path: string, what: string, fix: string): StrongNameError {
  return new StrongNameError("invalid-argument", `Its name stands for ${what}.`, fix, { path });
}

async function save(
  key: Key,
  target: Target,
  out: string,
  { force, source }: { force?: boolean; source?: string },
): Promise<void> {
  const isPrivate = key instanceof KeyPair;
  const { token } = publicHalf(key);
  const bytes = await ENCODERS[target](key);
  if (out === "-") {
    printBytes(bytes);
    explain(`Public key token is ${token}`);
    return;
  }
  await writeOutput(out, bytes, { isPrivate, mustBeNew: !force, inputs: source === undefined ? [] : [source] });
  explain(`${isPrivate ? "Key pair" : "Public key"} written to ${out}`);
  print(token);
}

function list({ format }: { format: string }): void {
  const found = CONTAINER_SCOPES.flatMap((scope) => listContainers(scope).map((container) => ({ scope, container })));
  const damaged = found.flatMap(({ container }) => (container instanceof StrongNameError ? container : []));
  const containers = found
    .flatMap(({ scope, container }) => (container instanceof StrongNameError ? [] : { scope, ...container }))
    .map(({ name, scope, pair: { publicKey } }) => ({ name, scope, token: publicKey.token, bits: publicKey.bits }))
    .sort((a, b) => compareText(a.name, b.name));
  if (format === "json") printJson({ schemaVersion: SCHEMA_VERSION, containers });
  else if (found.length === 0) explain("There are no key containers. sn -i installs one.");
  else
    print(
      ...containers.map(
        ({ name, scope, token, bits }) => `${token}  ${String(bits).padStart(5)}  ${scope.padEnd(7)}  ${name}`,
      ),
    );
  explain(...damaged.map(({ message }) => `error: ${message}`));
  if (damaged.length > 0) throw new CheckFailed();
}
