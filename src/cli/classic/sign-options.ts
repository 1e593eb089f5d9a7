import { StrongNameError } from "../../base/errors.js";
import { changeFile, rehashFile, type SignFileResult, signFile } from "../../node/assembly-files.js";
import { testSign } from "../../strong-name/sign.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { explain } from "../output.js";
import { failedTo, failureWith } from "./failure-lines.js";
import { PAIR_ARGUMENTS, type PairArgument } from "./key-arguments.js";
import type { ClassicOption } from "./option.js";

export const FAILED_TO_RESIGN = failedTo("re-sign the assembly");
const FAILED_TO_REHASH = failedTo("re-hash the linked modules to assembly");

/** Runs a change to an assembly in place, and warns of what it broke. */
export async function changing<T extends SignFileResult>(path: string, change: () => Promise<T>): Promise<T> {
  cleanUpOnInterrupt();
  const result = await change();
  if (result.brokeAuthenticode) {
    explain(`${path}: Its Authenticode signature no longer holds. Apply that again, after the strong name.`);
  }
  return result;
}

function resign(pair: PairArgument, rehash: boolean): ClassicOption {
  return {
    name: `R${pair.suffix}${rehash ? "a" : ""}`,
    usage: `<assembly> ${pair.usage} [-ecma]`,
    summary: pair.summary(
      rehash ? "Re-hash its member files, then sign it" : "Sign an assembly that was built for this key",
    ),
    arity: [2, 2],
    switches: { ecma: "bare" },
    failure: FAILED_TO_RESIGN,
    async run(call) {
      const [path, source] = call.args;
      const signer = await pair.load(call, source);
      await changing(path, () => signFile(path, signer, { rehash, ecma: call.switches.has("ecma") }));
      call.succeed(`Assembly '${path}' successfully re-signed`);
    },
  };
}

const REHASH: ClassicOption = {
  name: "Rh",
  usage: "<assembly>",
  summary: "Only re-hash its member files",
  arity: [1, 1],
  failure: FAILED_TO_REHASH,
  async run({ args: [path], succeed }) {
    const { isNew } = await changing(path, () => rehashFile(path)).catch((error: unknown) => {
      const isAboutMember = error instanceof StrongNameError && error.code === "not-found" && error.path !== path;
      throw isAboutMember ? failureWith(FAILED_TO_REHASH(error), error) : error;
    });
    succeed(`Linked modules to assembly '${path}' successfully re-hashed`);
    if (isNew) explain(`${path}: A hash has changed, so it must be signed again: sn -R <assembly> <pair>.`);
  },
};

function testSignOption(pair: PairArgument): ClassicOption {
  return {
    name: `TS${pair.suffix}`,
    usage: `<assembly> ${pair.usage}`,
    summary: pair.summary("Test-sign a delay-signed assembly with another key"),
    arity: [2, 2],
    failure: (error) =>
      error.code === "already-signed"
        ? "A fully-signed strongly named assembly cannot be test-signed."
        : failedTo("test-sign the assembly")(error),
    async run(call) {
      const [path, source] = call.args;
      const signer = await pair.load(call, source);
      await changing(path, () => changeFile(path, (file) => testSign(file, signer)));
      call.succeed(`Assembly '${path}' successfully test-signed`);
    },
  };
}

export const SIGN_OPTIONS: readonly ClassicOption[] = [
  ...[false, true].flatMap((rehash) => PAIR_ARGUMENTS.map((pair) => resign(pair, rehash))),
  REHASH,
  ...PAIR_ARGUMENTS.map(testSignOption),
];
