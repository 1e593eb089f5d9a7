import { existsSync } from "node:fs";
import manifest from "../../../package.json" with { type: "json" };
import { StrongNameError } from "../../base/errors.js";
import { refuseKeyAsArgument } from "../../node/key-sources.js";
import { keyLoader } from "../keys.js";
import { explain, print } from "../output.js";
import { failedTo, failureFor } from "./failure-lines.js";
import { helpLines } from "./help.js";
import { type Call, type ClassicOption, Failure } from "./option.js";
import { OPTION_GROUPS } from "./options.js";

const PASSWORD_FILE = "--password-file";

/** Returns the exit code. */
export async function runClassic(argv: readonly string[]): Promise<number> {
  try {
    for (const argument of argv) refuseKeyAsArgument(argument);
    await dispatch(argv);
    return 0;
  } catch (error) {
    const failure = error instanceof StrongNameError ? failureFor(error, failedTo("read the key")) : error;
    if (!(failure instanceof Failure)) throw error;
    print(failure.message);
    explain(...failure.explanation);
    return 1;
  }
}

async function dispatch(words: readonly string[]): Promise<void> {
  const { argv, passwordFile } = takePasswordFile(words);
  const quiet = ["q", "quiet"].includes(nameOf(argv[0]));
  const [first = "-h", ...rest] = quiet ? argv.slice(1) : argv;
  const name = nameOf(first);
  if (["h", "?", "help", "-help"].includes(name)) return print(...helpLines());
  if (first === "--version") return print(manifest.version);

  const option = Object.values(OPTION_GROUPS)
    .flat()
    .find((candidate) => candidate.name === name);
  if (!option) throw await unknownOption(first);
  const { args, switches } = parseArguments(option, rest);
  const keys = keyLoader(passwordFile);
  const call: Call = { args, switches, keys, succeed: quiet ? () => {} : print };
  try {
    await option.run(call);
  } catch (error) {
    throw error instanceof StrongNameError ? failureFor(error, () => option.failure(error, call)) : error;
  }
}

async function unknownOption(word: string): Promise<Failure> {
  const suggestion = (await import("../similar-verbs.js")).verbSuggestion(word);
  const advice = suggestion ? `${suggestion} sn -h lists the verbs.` : "Options are case-sensitive. sn -h lists them.";
  return new Failure(`Invalid option ${word}`, advice);
}

/** Every option takes it, anywhere on the line. */
function takePasswordFile(words: readonly string[]): { argv: string[]; passwordFile?: string } {
  const argv = words.flatMap((word) =>
    word.startsWith(`${PASSWORD_FILE}=`) ? [PASSWORD_FILE, word.slice(PASSWORD_FILE.length + 1)] : word,
  );
  const at = argv.indexOf(PASSWORD_FILE);
  if (at < 0) return { argv };
  const [, passwordFile] = argv.splice(at, 2);
  if (passwordFile === undefined) throw new Failure(arityLine(PASSWORD_FILE.slice(1), 1, 1), "Name the file.");
  return { argv, passwordFile };
}

/** `R` for `-R` or `/R`, and nothing for any other word. */
function nameOf(word = ""): string {
  return /^[-/]/.test(word) ? word.slice(1) : "";
}

function parseArguments(option: ClassicOption, words: readonly string[]): Pick<Call, "args" | "switches"> {
  const [least, most] = option.arity;
  const usage = `Usage: sn -${option.name} ${option.usage}`.trimEnd();
  const args: string[] = [];
  const switches = new Map<string, string>();
  const kinds = new Map(Object.entries(option.switches ?? {}));
  const queue = [...words];
  for (let word = queue.shift(); word !== undefined; word = queue.shift()) {
    const name = nameOf(word);
    const kind = kinds.get(name);
    if (!kind) {
      // Otherwise `sn -k -h` would write a private key to a file called -h.
      if (/^-./.test(word) && !existsSync(word)) throw new Failure(`Invalid option ${word}`, usage);
      args.push(word);
      continue;
    }
    const value = kind === "value" ? queue.shift() : "";
    if (value === undefined) throw new Failure(arityLine(name, 1, 1), usage);
    switches.set(name, value);
  }
  if (args.length < least || args.length > most) throw new Failure(arityLine(option.name, least, most), usage);
  return { args: args as unknown as Call["args"], switches };
}

function arityLine(name: string, least: number, most: number): string {
  const count = least === most ? `${least}` : `between ${least} and ${most}`;
  return `Option -${name} takes ${count} ${count === "1" ? "argument" : "arguments"}`;
}
