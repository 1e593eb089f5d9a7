import { verifyFile } from "../../node/assembly-files.js";
import type { Verification } from "../../strong-name/verify.js";
import { explain } from "../output.js";
import { failedTo, notStrongNamed } from "./failure-lines.js";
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
    usage: "<assembly>",
    summary: usesSkipList ? "Verify an assembly's strong name" : "Verify it, whatever the skip list says",
    arity: [1, 1],
    failure: FAILED_TO_VERIFY,
    async run({ args: [path], succeed }) {
      const skipList = usesSkipList ? await (await import("../../node/stores/skip-list.js")).loadSkipList() : undefined;
      const result = await verifyFile(path, { skipList });
      if (!result.ok) {
        throw new Failure(
          failureLine(path, result),
          ...result.problems.map(({ message }) => `${path}: ${result.state}: ${message}`),
        );
      }
      succeed(`Assembly '${path}' is valid`);
      explain(...result.notes.map(({ message }) => `${path}: ${message}`));
    },
  };
}

export const VERIFY_OPTIONS: readonly ClassicOption[] = [verifyOption("v", true), verifyOption("vf", false)];
