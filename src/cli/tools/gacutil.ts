// `sn gacutil`. Microsoft's lines go to stdout, and each cause and fix to stderr.
import { existsSync } from "node:fs";
import { about, StrongNameError } from "../../base/errors.js";
import { linesOf } from "../../base/text.js";
import { displayName, parseDisplayName } from "../../binding/identity.js";
import { withFile } from "../../node/file-source.js";
import { UnverifiedError } from "../../node/gac/candidate.js";
import { installInGac } from "../../node/gac/install.js";
import { listGac } from "../../node/gac/list.js";
import { rootOfMono, rootOfPrefix, rootsOfWindows, windowsIsReadOnly } from "../../node/gac/roots.js";
import type { TracedReference } from "../../node/gac/traced-references.js";
import { type GacRemoval, uninstallFromGac } from "../../node/gac/uninstall.js";
import { SYSTEM, WINDOWS } from "../../node/path-syntax.js";
import { join } from "../../node/real-paths.js";
import { readTextFile } from "../../node/small-file.js";
import { identityToken, readNamedAssembly } from "../../strong-name/assembly.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { explain, explanationAfter, printAll } from "../output.js";
import { GACUTIL_HELP, type GacutilCall, parseGacutil } from "./gacutil-syntax.js";

const REFERENCE_INDENT = " ".repeat(14);

interface Output {
  readonly lines: readonly string[];
  readonly explanations: readonly string[];
}

export async function runGacutil(argv: readonly string[]): Promise<number> {
  const call = argv.length === 0 ? "help" : parseGacutil(argv);
  if (call === "help") {
    printAll(GACUTIL_HELP);
    return argv.length === 0 ? 1 : 0;
  }
  const show = ({ lines, explanations }: Output): void => {
    if (call.isSilent) return;
    printAll(lines);
    for (const explanation of explanations) explain(explanation);
  };
  const { run, failureLines } = { i: INSTALL, il: INSTALL, u: REMOVE, ul: REMOVE, us: REMOVE, l: LIST }[call.command];
  cleanUpOnInterrupt();
  let output: Output;
  try {
    output = await run(call);
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    const lines = failureLines(error);
    show({ lines, explanations: [explanationAfter(lines.join(" "), error)] });
    return 1;
  }
  show(output);
  return 0;
}

interface Command {
  run(call: GacutilCall): Promise<Output>;
  failureLines(error: StrongNameError): string[];
}

const INSTALL: Command = {
  async run(call) {
    const paths = call.command === "il" ? call.operands.flatMap(listedPaths) : call.operands;
    const installed = await installInGac(monoRoot(call), paths, { ...call, skipList: true });
    const notes = installed.flatMap(({ name, notes }) => notes.map(({ message }) => `${name}: ${message}`));
    return {
      lines: installed.map(() => "Assembly successfully added to the cache"),
      explanations: paths.length > 0 ? notes : ["The list is empty."],
    };
  },
  failureLines: (error) => [`Failure adding assembly to the cache: ${refusal(error)}`],
};

const REMOVE: Command = {
  async run(call) {
    const names = await namesToRemove(call);
    const removals = await uninstallFromGac(monoRoot(call), names, call);
    const removed = removals.filter(({ action }) => action === "removed");
    return {
      lines: [...removals.flatMap(removalLines), ...totals(removed.length, 0)],
      explanations: removals.length > 0 ? removals.flatMap(whyKept) : names.map(noMatch),
    };
  },
  failureLines: () => totals(0, 1),
};

const LIST: Command = {
  async run(call) {
    const options = { name: call.operands.join(" ") || undefined, references: call.listsReferences };
    const named = namedRoot(call);
    const roots = named === undefined && SYSTEM === WINDOWS ? rootsOfWindows() : [monoRoot(call)];
    const entries = (await Promise.all(roots.map((root) => listGac(root, options)))).flat();
    return {
      lines: [
        "The Global Assembly Cache contains the following assemblies:",
        ...entries.flatMap(({ fullName, references = [] }) => [`  ${fullName}`, ...references.map(referenceLine)]),
        "",
        `Number of items = ${entries.length}`,
      ],
      explanations: named === undefined || existsSync(named) ? [] : [`${named}: There is no such folder.`],
    };
  },
  failureLines: () => [],
};

function namedRoot({ root, prefix }: GacutilCall): string | undefined {
  return root ?? (prefix && rootOfPrefix(prefix));
}

function monoRoot(call: GacutilCall): string {
  const root = namedRoot(call);
  if (root === undefined && SYSTEM === WINDOWS) throw windowsIsReadOnly();
  return root ?? rootOfMono(process.env.PATH ?? "");
}

function listedLines(list: string): string[] {
  const lines = linesOf(readTextFile(list)).map((line) => line.trim().replace(/^"([^"]*)"$/, "$1"));
  return lines.filter(Boolean);
}

/** A list from Windows has backslashes. */
function listedPaths(list: string): string[] {
  const resolved = (path: string): string => (SYSTEM.splitRoot(path).root ? path : join(SYSTEM.dirname(list), path));
  return listedLines(list).map((line) => resolved(existsSync(resolved(line)) ? line : line.replaceAll("\\", "/")));
}

async function namesToRemove({ command, operands }: GacutilCall): Promise<string[]> {
  if (command === "u") return [operands.join(" ")];
  const names: string[] = [];
  for (const path of operands) {
    if (command === "us") names.push(await nameOfFile(path));
    else {
      const lines = listedLines(path);
      await about(path, () => lines.map(parseDisplayName));
      names.push(...lines);
    }
  }
  return names;
}

function nameOfFile(path: string): Promise<string> {
  return withFile(path, (source) => {
    const assembly = readNamedAssembly(source);
    return displayName({ ...assembly.definition, token: identityToken(assembly) });
  });
}

function refusal(error: StrongNameError): string {
  if (!(error instanceof UnverifiedError) || error.code === "member-hash") return error.reason;
  if (error.state === "unsigned") return "Attempt to install an assembly without a strong name";
  if (["native", "module", "webcil", "malformed"].includes(error.state)) return error.reason;
  return "Strong name signature could not be verified.  Was the assembly built delay-signed?";
}

function removalLines({ fullName, action, references }: GacRemoval): string[] {
  const head = `Assembly: ${fullName}`;
  if (action === "removed") return [head, `Uninstalled: ${fullName}`];
  if (references.length === 0) return [head];
  const refused = "Unable to uninstall: assembly is required by one or more applications";
  return [head, refused, "Pending references:", ...references.map(referenceLine)];
}

function referenceLine({ scheme, id, description }: TracedReference): string {
  return `${REFERENCE_INDENT}SCHEME: <${scheme}> ID: <${id}> DESCRIPTION : <${description}>`;
}

function totals(removed: number, failures: number): string[] {
  return [`Number of assemblies uninstalled = ${removed}`, `Number of failures = ${failures}`];
}

function whyKept({ fullName, action, references }: GacRemoval): string[] {
  if (action === "removed") return [];
  return references.length > 0
    ? [`${fullName}: It stays while it has references. Drop each with /r and its three values, or add /f.`]
    : [`${fullName}: It stays, because it does not have that reference. Leave out /r to remove it.`];
}

function noMatch(name: string): string {
  const hint = /\.(dll|exe)$/i.test(name) ? " Give the assembly's name, or its file with -us." : "";
  return `Nothing in the cache matches ${name}.${hint}`;
}
