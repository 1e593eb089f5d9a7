import { hasCode } from "../../base/errors.js";
import { ECMA_TOKEN } from "../../keys/well-known.js";
import { withFile } from "../../node/file-source.js";
import { readSignableAssembly, type SignableAssembly } from "../../strong-name/assembly.js";
import { compareAssemblies } from "../../strong-name/compare.js";
import type { KeyMap } from "../../strong-name/signing-key.js";
import { type Verification, verify } from "../../strong-name/verify.js";
import { explain, streamsMeet } from "../output.js";
import { failedTo, failureWith, notStrongNamed } from "./failure-lines.js";
import { ECMA_KEY_SWITCHES, ECMA_KEY_USAGE, ecmaKey } from "./key-arguments.js";
import { type ClassicOption, Failure } from "./option.js";

const FAILED_TO_VERIFY = failedTo("verify assembly");

function failureLine(path: string, { state, problems }: Verification): string {
  if (state === "delay-signed" || state === "test-signed") return `${path} is a delay-signed or test-signed assembly`;
  if (state !== "invalid" && state !== "public-signed") return notStrongNamed(path);
  const code = problems[0]?.code === "bad-counter-signature" ? "bad-counter-signature" : "not-strong-named";
  return FAILED_TO_VERIFY({ code, reason: "Strong name validation failed." });
}

function verifyOption(name: string, usesSkipList: boolean): ClassicOption {
  return {
    name,
    usage: `<assembly> ${ECMA_KEY_USAGE}`,
    switches: ECMA_KEY_SWITCHES,
    summary: usesSkipList ? "Verify an assembly's strong name" : "Verify it, whatever the skip list says",
    arity: [1, 1],
    failure: FAILED_TO_VERIFY,
    async run(call) {
      const [path] = call.args;
      const standIn = await ecmaKey(call);
      const keyMap: KeyMap = standIn ? { [ECMA_TOKEN]: standIn } : {};
      const skipList = usesSkipList ? await (await import("../../node/stores/skip-list.js")).loadSkipList() : undefined;
      const result = await withFile(path, (source) => verify(source, { keyMap, skipList }));
      const notes = result.notes.map(({ message }) => `${path}: ${message}`);
      if (!result.ok) {
        const subject = streamsMeet() ? "" : `${path}: ${result.state}: `;
        const problems = result.problems.map(({ message }) => subject + message);
        throw new Failure(failureLine(path, result), ...problems, ...notes);
      }
      call.succeed(`Assembly '${path}' is valid`);
      explain(...notes);
    },
  };
}

const FAILED_TO_COMPARE = failedTo("compare assemblies");
const SAME = "Assemblies differ only by their signatures";
const DIFFERENT = "Assemblies differ by more than their signatures";

const COMPARE: ClassicOption = {
  name: "D",
  usage: "<assembly> <assembly>",
  summary: "Check that two assemblies differ only by their signatures",
  arity: [2, 2],
  failure: FAILED_TO_COMPARE,
  async run({ args: [first, second], succeed }) {
    const withAssembly = <T>(path: string, use: (assembly: SignableAssembly) => T | Promise<T>): Promise<T> =>
      withFile(path, (source) => use(readSignableAssembly(source)));
    const difference = await withAssembly(first, (a) => withAssembly(second, (b) => compareAssemblies(a, b))).catch(
      (error: unknown) => {
        throw hasCode(error, "malformed", "not-strong-named") ? failureWith(FAILED_TO_COMPARE(error), error) : error;
      },
    );
    if (difference === "content") throw new Failure(DIFFERENT, "They differ in bytes that a strong name covers.");
    if (difference === "uncovered") {
      throw new Failure(
        DIFFERENT,
        "They differ only in bytes that no strong name covers, such as an Authenticode signature.",
      );
    }
    succeed(difference === "none" ? "Assemblies are identical (including signatures)" : SAME);
    if (difference === "flags")
      explain("Their CLI flags differ too, such as the one for 32 bits. -D does not count those.");
  },
};

export const VERIFY_OPTIONS: readonly ClassicOption[] = [verifyOption("v", true), verifyOption("vf", false), COMPARE];
