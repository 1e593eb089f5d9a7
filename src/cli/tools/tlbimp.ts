import { type ByteSource, readBytes, sourceOf } from "../../base/byte-source.js";
import type { NamedFile } from "../../base/bytes.js";
import { StrongNameError, unlessMalformed } from "../../base/errors.js";
import { NumberedError } from "../../base/numbered.js";
import { importTypeLibrary } from "../../importer/import.js";
import { refusal } from "../../importer/messages.js";
import { INTEROP } from "../../importer/rules/attributes.js";
import { assemblyAttributeRows, assemblyAttributeTexts, typeName } from "../../metadata/attributes.js";
import { writeBuiltFiles } from "../../node/built-files.js";
import { diskTree } from "../../node/file-source.js";
import { makeFolders } from "../../node/new-folders.js";
import { isSameFile, join } from "../../node/real-paths.js";
import { isPeFile } from "../../pe/image.js";
import { identityToken, readAssembly, readManifestModule } from "../../strong-name/assembly.js";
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
    await requireFreePlace({ ...file, path }, request, isChosen ? "chosen" : file === assembly ? "main" : "dependency");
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

/** A name that a library gave may be that of its own COM server, of a vendor's interop assembly, or of anything else. */
async function requireFreePlace(
  { path, bytes }: NamedFile,
  request: TlbimpRequest,
  role: "chosen" | "main" | "dependency",
): Promise<void> {
  const fix = "Name another file or folder with /out.";
  if (request.inputs.some((input) => isSameFile(input, path)))
    throw refusal("failed", "The output would replace an input.", fix, path);
  if (role === "chosen" || !diskTree.has(path)) return;
  const old = await diskTree.open(path, (source) =>
    isPeFile(source) ? (unlessMalformed(() => marksOf(source)) ?? false) : false,
  );
  const next = marksOf(sourceOf(bytes));
  if (old && old.guid !== next.guid)
    throw refusal("failed", "The output would replace a file that was not imported from this library.", fix, path);
  // Files with a prefix are a build's own.
  if (old && role === "dependency" && !request.options.outPrefix && old.identity !== next.identity)
    throw refusal(
      "failed",
      "An imported library's assembly would replace one of another version or key.",
      "Use that one with /reference, or delete it.",
      path,
    );
}

function marksOf(source: ByteSource): { guid?: string | undefined; identity?: string } {
  const assembly = readAssembly(source);
  if (typeof assembly === "string") return {};
  const has = (name: string): boolean =>
    assemblyAttributeRows(assembly.metadata, `${INTEROP}.${name}Attribute`).length > 0;
  const [guid] = has("ImportedFromTypeLib")
    ? assemblyAttributeTexts(assembly.metadata, `${INTEROP}.GuidAttribute`)
    : [];
  return {
    guid: guid?.toUpperCase(),
    identity: [assembly.definition.version, identityToken(assembly), has("PrimaryInteropAssembly")].join(),
  };
}

function typeLines({ bytes }: NamedFile): string[] {
  const { metadata } = readManifestModule(sourceOf(bytes));
  return metadata.tables.TypeDef.map(
    (_, row) => `TlbImp : Type ${typeName(metadata, { table: "TypeDef", row })} imported`,
  ).slice(1);
}
