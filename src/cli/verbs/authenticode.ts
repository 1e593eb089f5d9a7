import { type Command, Option } from "commander";
import { HASH_NAMES, type HashName } from "../../crypto/hash.js";
import { keyLoader } from "../keys.js";
import { VERBS } from "../verb-names.js";
import { forBuildServers } from "./build-servers.js";
import { type ChangeFlags, runChange, withChangeOptions } from "./run-change.js";
import { KEY_SOURCE_HELP, passwordOption, pathsCommand, repeated, wholeNumber, withExamples } from "./shared.js";

interface SignFlags extends ChangeFlags {
  readonly key: string;
  readonly cert?: string[];
  readonly signer?: string;
  readonly hash: HashName;
  readonly timestamp?: string;
  readonly packageSignature?: boolean;
  readonly timestampTimeout?: number;
}

export function addAuthenticodeVerbs(program: Command): void {
  const parent = program.command("authenticode").description(VERBS.authenticode);
  withExamples(parent, "sn authenticode sign publish --key publisher.pfx", "sn authenticode remove App.dll");

  const signCommand = pathsCommand(parent, "sign", "Sign managed and native files with a certificate")
    .requiredOption("--key <source>", KEY_SOURCE_HELP)
    .option("--cert <file>", "the key's certificate and its issuers, unless they come with it (repeatable)", repeated)
    .option("--signer <command>", "signs for a public --key: DigestInfo on stdin, raw signature on stdout")
    .addOption(new Option("--hash <hash>", "the hash of the file").choices(HASH_NAMES).default("sha256"))
    .option("--timestamp <url>", "an RFC 3161 server; there is no default")
    .option("--timestamp-timeout <seconds>", "for each of three attempts (default: 20)", wholeNumber)
    .option("--package-signature", "also give each .nupkg an author signature, after the files in it")
    .option("--force", "sign over an unfinished strong name or another publisher's signature")
    .addOption(passwordOption())
    .action(forBuildServers(sign));
  withExamples(
    withChangeOptions(signCommand),
    "sn authenticode sign My.1.0.0.nupkg --package-signature --key publisher.pfx --timestamp https://timestamp.example",
    "sn authenticode sign App.exe --key key.pem --cert chain.pem",
  );

  const removeCommand = pathsCommand(parent, "remove", "Remove the certificate signatures. Strong names stay valid")
    .option("--force", "also change the member files of multi-file assemblies")
    .action(forBuildServers(remove));
  withExamples(withChangeOptions(removeCommand), "sn authenticode remove App.dll");
}

async function sign(paths: string[], flags: SignFlags, tool: string): Promise<void> {
  const { loadPublisher } = await import("../../node/certificates.js");
  const { signAuthenticode } = await import("../../node/sets/authenticode-paths.js");
  const loader = keyLoader(flags.passwordFile);
  const certificates = await loader.certificates(flags.cert ?? []);
  const publisher = await loadPublisher(flags.key, {
    ...loader.options(flags.key),
    certificates,
    command: flags.signer,
  });
  await runChange(tool, flags, { done: "signed", needless: "signed already" }, (onProgress) =>
    signAuthenticode(paths, { ...flags, publisher, timestampTimeoutSeconds: flags.timestampTimeout, onProgress }),
  );
}

async function remove(paths: string[], flags: ChangeFlags, tool: string): Promise<void> {
  const { removeAuthenticode } = await import("../../node/sets/authenticode-paths.js");
  await runChange(tool, flags, { done: "stripped", needless: "without a signature" }, (onProgress) =>
    removeAuthenticode(paths, { ...flags, onProgress }),
  );
}
