import { readBytes, sourceOf } from "../../base/byte-source.js";
import type { NamedFile } from "../../base/bytes.js";
import { StrongNameError, unlessMalformed } from "../../base/errors.js";
import { NumberedError } from "../../base/numbered.js";
import { importTypeLibrary } from "../../importer/import.js";
import { refusal } from "../../importer/messages.js";
import { INTEROP } from "../../importer/rules/attributes.js";
import { assemblyAttributeRows, typeName } from "../../metadata/attributes.js";
import { readModule } from "../../metadata/module.js";
import { writeBuiltFiles } from "../../node/built-files.js";
import { diskTree } from "../../node/file-source.js";
import { makeFolders } from "../../node/new-folders.js";
import { isSameFile, join } from "../../node/real-paths.js";
import { isPeFile } from "../../pe/image.js";
import { readManifestModule } from "../../strong-name/assembly.js";
import { testSign } from "../../strong-name/sign.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { explain, print, printAll } from "../output.js";
import { parseTlbimpLine, type TlbimpLine, tlbimpHelp } from "./tlbimp-options.js";
import { readRequest, type TlbimpRequest } from "./tlbimp-request.js";
import { UsageError } from "./usage-error.js";

const FAILED = 100;

/** Returns the exit code. */
export async function runTlbimp(argv: readonly string[]): Promise<number> {
  try {
    const line = parseTlbimpLine(argv);
    if (line.has("help")) print(...tlbimpHelp());
    else await importAndWrite(line);
    return 0;
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    const { id, message } =
      error instanceof NumberedError
        ? error
        : refusal(error instanceof UsageError ? "usage" : "failed", error.reason, error.fix, error.path);
    // MSBuild knows this form.
    explain(`TlbImp : error ${id} : ${message}`);
    return FAILED;
  }
}

async function importAndWrite(line: TlbimpLine): Promise<void> {
  const silenced = silencedWarnings(line);
  const request = await readRequest(line);
  const { assembly, dependencies, warnings } = await importTypeLibrary(request.input, request.options);
  const files: NamedFile[] = [];
  for (const file of [...dependencies, assembly]) {
    const isChosen = file === assembly && request.options.out !== undefined;
    const path = isChosen ? (request.options.out as string) : join(request.folder, file.path);
    await requireFreePlace(path, request, isChosen);
    const { testKey } = request;
    files.push({ path, bytes: testKey ? readBytes((await testSign(sourceOf(file.bytes), testKey)).file) : file.bytes });
  }
  cleanUpOnInterrupt();
  makeFolders(request.folder, {});
  await writeBuiltFiles(files);

  if (line.has("silent")) return;
  for (const { id, message } of warnings) if (!silenced.includes(id)) explain(`TlbImp : warning ${id} : ${message}`);
  if (line.has("verbose"))
    printAll([
      ...request.inputs.filter(diskTree.has).map((path) => `TlbImp : Read ${path}`),
      ...files.flatMap(typeLines),
    ]);
  printAll(files.map(({ path }) => `TlbImp : Type library imported to ${path}`));
}

function silencedWarnings(line: TlbimpLine): string[] {
  if (line.has("silent") && line.has("silence"))
    throw refusal("usage", "/silent and /silence do not go together.", "Choose one.");
  return line.all("silence").flatMap(({ fields }) =>
    fields.map((field) => {
      if (/^(TI)?\d{4}$/i.test(field)) return `TI${field.slice(-4)}`;
      throw refusal("usage", `"${field}" is not a warning's number.`, "Write it as /silence:3015.");
    }),
  );
}

/** A name that a library gave may be that of its own COM server, or of anything else. */
async function requireFreePlace(path: string, { inputs }: TlbimpRequest, isChosen: boolean): Promise<void> {
  const fix = "Name another file or folder with /out.";
  if (inputs.some((input) => isSameFile(input, path)))
    throw refusal("failed", "The output would replace an input.", fix, path);
  if (isChosen || !diskTree.has(path)) return;
  const isOther = await diskTree.open(path, (source) => {
    const module = isPeFile(source) && unlessMalformed(() => readModule(source) ?? "native");
    return (
      module &&
      (module === "native" ||
        assemblyAttributeRows(module.metadata, `${INTEROP}.ImportedFromTypeLibAttribute`).length === 0)
    );
  });
  if (isOther) throw refusal("failed", "The output would replace a file that no importer made.", fix, path);
}

function typeLines({ bytes }: NamedFile): string[] {
  const { metadata } = readManifestModule(sourceOf(bytes));
  return metadata.tables.TypeDef.map(
    (_, row) => `TlbImp : Type ${typeName(metadata, { table: "TypeDef", row })} imported`,
  ).slice(1);
}
