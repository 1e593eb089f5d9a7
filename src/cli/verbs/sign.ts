import { type Command, Option } from "commander";
import { StrongNameError } from "../../base/errors.js";
import { PublicKey } from "../../keys/public-key.js";
import { keyOf } from "../../keys/read-key.js";
import type { Signer } from "../../keys/signer.js";
import { SIGNING } from "../../sets/wording.js";
import { keyLoader } from "../keys.js";
import { VERBS } from "../verb-names.js";
import { forBuildServers } from "./build-servers.js";
import { type ChangeFlags, runChange, withChangeOptions } from "./run-change.js";
import { commaSeparated, KEY_SOURCE_HELP, passwordOption, pathsCommand, repeated, withExamples } from "./shared.js";

interface Flags extends ChangeFlags {
  readonly key: string[];
  readonly signer?: string;
  readonly rehash?: boolean;
  readonly add?: boolean;
  readonly delay?: boolean;
  readonly public?: boolean;
  readonly replaceKey?: string[];
  readonly copies?: string;
}

export function addSignVerb(program: Command): void {
  const command = pathsCommand(program, "sign", VERBS.sign)
    .requiredOption("--key <source>", `${KEY_SOURCE_HELP} (repeatable)`, repeated)
    .option("--signer <command>", "signs for a public --key: DigestInfo on stdin, raw signature on stdout")
    .option("--rehash", "take the member files of multi-file assemblies as they are now")
    .option("--add", "also give unsigned assemblies the first --key, and mend all that names them")
    .addOption(new Option("--delay", "with --add: delay-sign, from a public key alone").conflicts("public"))
    .option("--public", "with --add: public-sign, from a public key alone")
    .option("--replace-key <token>", "with --add: move assemblies with this token to the first --key", commaSeparated)
    .option("--copies <folder>", "for a build: write only the files that change there, and list them in copies.txt")
    .addOption(passwordOption())
    .action(forBuildServers(sign));
  withExamples(
    withChangeOptions(command),
    "sn sign artifacts/My.1.0.0.nupkg --key env:SIGNING_KEY",
    "sn sign third-party --add --key key.snk --out signed",
    "sn sign App.dll --key key.pub --signer 'openssl pkeyutl -sign -inkey key.pem'",
  );
}

async function sign(paths: string[], flags: Flags, tool: string): Promise<void> {
  const keys = await withSigner(await keyLoader(flags.passwordFile).each(flags.key, keyOf), flags.signer);
  const unfinished = flags.delay ? "delay" : flags.public ? "public" : undefined;
  const { signPaths } = await import("../../node/sets/sign-paths.js");
  await runChange(tool, flags, unfinished ? { done: "changed", needless: "unchanged" } : SIGNING, (onProgress) =>
    signPaths(paths, { ...flags, keys, unfinished, replaceTokens: flags.replaceKey, onProgress }),
  );
}

async function withSigner(
  keys: readonly (Signer | PublicKey)[],
  command: string | undefined,
): Promise<readonly (Signer | PublicKey)[]> {
  if (command === undefined) return keys;
  if (!keys.some((key) => key instanceof PublicKey)) {
    throw new StrongNameError(
      "invalid-argument",
      "--signer would not be used: each --key is a pair.",
      "Give the public key.",
    );
  }
  const { commandSigner } = await import("../../node/command-signer.js");
  return keys.map((key) => (key instanceof PublicKey ? commandSigner(command, key) : key));
}
