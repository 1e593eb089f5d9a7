import { Command, CommanderError } from "commander";
import { hasCode, StrongNameError } from "../../base/errors.js";
import { linesOf } from "../../base/text.js";
import { refuseKeyAsArgument } from "../../node/key-sources.js";
import { explain, print } from "../output.js";
import { addAuthenticodeVerbs } from "./authenticode.js";
import { addBindVerb } from "./bind.js";
import { addInspectVerb } from "./inspect.js";
import { addKeyVerbs } from "./key.js";
import { addPageVerb } from "./page.js";
import { CheckFailed } from "./shared.js";
import { addSignVerb } from "./sign.js";
import { addVerifyVerb } from "./verify.js";

const EXIT = { failed: 1, usage: 2 } as const;

/** Returns the exit code. */
export async function runVerb(argv: readonly string[]): Promise<number> {
  const program = new Command("sn")
    .exitOverride()
    .showHelpAfterError("Add --help for the usage and examples.")
    .configureOutput({
      writeOut: (text) => print(...linesOf(text.trimEnd())),
      writeErr: (text) => explain(...linesOf(text.trimEnd())),
      // An error quotes what the user typed, so it is kept to one line.
      outputError: (text) => explain(text.trimEnd().replace("\n(Did you mean", " (Did you mean")),
      getOutHasColors: () => false,
      getErrHasColors: () => false,
    });
  for (const add of [
    addVerifyVerb,
    addSignVerb,
    addInspectVerb,
    addKeyVerbs,
    addAuthenticodeVerbs,
    addBindVerb,
    addPageVerb,
  ])
    add(program);
  try {
    for (const argument of argv) refuseKeyAsArgument(argument);
    await program.parseAsync(argv, { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
    if (error instanceof CheckFailed) return EXIT.failed;
    if (!(error instanceof StrongNameError)) throw error;
    explain(`error: ${error.message}`);
    return hasCode(error, "not-found", "invalid-argument") ? EXIT.usage : EXIT.failed;
  }
}
