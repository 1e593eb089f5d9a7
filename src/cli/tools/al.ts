import manifest from "../../../package.json" with { type: "json" };
import type { NamedFile } from "../../base/bytes.js";
import { encodeUtf8 } from "../../base/encodings.js";
import { StrongNameError } from "../../base/errors.js";
import { NumberedError, type NumberedWarning } from "../../base/numbered.js";
import { printable } from "../../base/printable.js";
import { link } from "../../linker/link.js";
import { failingAs, refusal, warning } from "../../linker/messages.js";
import { writeBuiltFiles } from "../../node/built-files.js";
import { isSameFile, PathMap } from "../../node/real-paths.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { print } from "../output.js";
import { type AlLine, alHelp, parseAlLine } from "./al-options.js";
import { AlRequest } from "./al-request.js";
import { UsageError } from "./usage-error.js";

type Report = (severity: "error" | "warning", message: NumberedWarning) => void;

/** Returns the exit code. */
export async function runAl(argv: readonly string[]): Promise<number> {
  const said: string[] = [];
  let exitCode = 0;
  const report: Report = (severity, { id, message }) => {
    // MSBuild knows this form.
    said.push(`ALINK : ${severity} ${id}: ${message}`);
    print(said.at(-1) as string);
    if (severity === "error") exitCode = 1;
  };
  const fail = (error: unknown): undefined => void report("error", numbered(error));

  const line = await Promise.resolve(argv).then(parseAlLine).catch(fail);
  if (!line) return exitCode;
  const request = new AlRequest(line);
  if (argv.length === 0 || line.has("help")) print(...alHelp());
  else await linkAndWrite(request, report).catch(fail);
  // The link is over, and its result stands.
  await writeBugReport(line, request, said).catch((error: unknown) => report("warning", numbered(error)));
  return exitCode;
}

function numbered(error: unknown): NumberedError {
  if (error instanceof NumberedError) return error;
  if (!(error instanceof StrongNameError)) throw error;
  return refusal(error instanceof UsageError ? error.fault : "bad-value", error.reason, error.fix, error.path);
}

async function linkAndWrite(request: AlRequest, report: Report): Promise<void> {
  const options = await request.options();
  const bytes = await link(options, (fault, message) => report("warning", warning(fault, message)));
  const copies = request.copies.filter(({ path, from }) => !isSameFile(path, from));
  // The assembly comes last, so that it never names a file that is not there yet.
  await write(request, [...copies, { path: options.out, bytes }]);
}

async function writeBugReport(line: AlLine, request: AlRequest, messages: readonly string[]): Promise<void> {
  const path = line.value("bugreport");
  if (path === undefined) return;
  const words = [
    ...line.options.map(({ name, text }) => `/${name}${text && `:${text}`}`),
    ...line.operands.map(({ text }) => text),
  ];
  const lines = [
    `sn al ${manifest.version}, Node ${process.version}, ${process.platform} ${process.arch}`,
    ...words,
    ...messages,
  ];
  request.inputs.push(request.path(line.value("out") ?? ""), ...request.copies.map((copy) => copy.path));
  await write(request, [{ path: request.path(path), bytes: encodeUtf8(`${lines.map(printable).join("\n")}\n`) }]);
}

async function write({ inputs }: AlRequest, files: readonly NamedFile[]): Promise<void> {
  const byPlace = new PathMap<NamedFile>();
  for (const file of files) {
    if (inputs.some((input) => isSameFile(input, file.path)))
      throw refusal("output-is-source", "It is also an input.", "Name another file for the output.", file.path);
    byPlace.set(file.path, file);
  }
  cleanUpOnInterrupt();
  await failingAs("cannot-write", undefined, () => writeBuiltFiles(byPlace.values()));
}
