import { Command, CommanderError } from "commander";
import { VERBS } from "./verb-names.js";

/** "Did you mean verify?", if a verb is close to `word`. Commander tells its guesses only in an error. */
export function verbSuggestion(word: string): string | undefined {
  const program = new Command()
    .exitOverride()
    .helpCommand(false)
    .configureOutput({ writeErr() {}, writeOut() {} });
  for (const verb of Object.keys(VERBS)) program.command(verb);
  const bare = word.replace(/^[-/]+/, "").toLowerCase();
  if (Object.hasOwn(VERBS, bare)) return `Did you mean ${bare}?`;
  // A short word is close to anything, and is more likely one of sn.exe's options.
  if (bare.length < 3) return undefined;
  try {
    program.parse([bare], { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return /\n\((Did you mean [a-z, ]+\?)\)$/.exec(error.message)?.[1];
  }
  return undefined;
}
