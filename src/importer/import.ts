// The type library importer: read, convert by the rules, emit, and sign.
import { type NamedFile, requireFile } from "../base/bytes.js";
import { requireList } from "../base/errors.js";
import type { NumberedWarning } from "../base/numbered.js";
import { HASHES } from "../crypto/hash.js";
import { AssemblyBuilder } from "../metadata/builder.js";
import { parseShortVersion } from "../metadata/manifest.js";
import type { ReferenceName } from "../metadata/references.js";
import { PLATFORMS } from "../pe/platform.js";
import { versionResource } from "../pe/version-resource.js";
import { finishAssembly, requireSigningWay, THE_ASSEMBLY } from "../strong-name/new-assembly.js";
import type { Attribute } from "./definitions.js";
import { AssemblyTokens } from "./emit/tokens.js";
import { TypeWriter } from "./emit/types.js";
import { Libraries, type Output } from "./libraries.js";
import type { Library } from "./library.js";
import { failingAs, refusal, warning } from "./messages.js";
import type { ImportOptions, ImportResult } from "./options.js";
import { attribute, guidAttributes, int32, text } from "./rules/attributes.js";
import { Conversion } from "./rules/conversion.js";
import { convertLibrary } from "./rules/library.js";
import { dependsOnMachine } from "./rules/records.js";
import { STDOLE_ASSEMBLY } from "./stdole.js";

/** What `sn tlbimp` does, on bytes. `input` is a type library, or a PE file that holds one. */
export async function importTypeLibrary(input: NamedFile, given: ImportOptions = {}): Promise<ImportResult> {
  const options = failingAs("usage", undefined, () => checked(input, given));
  const warnings: NumberedWarning[] = [];
  const conversion = new Conversion(options, (fault, message) => warnings.push(warning(fault, message)));
  const { outputs } = await Libraries.open(input, options);
  const files: NamedFile[] = [];
  // Converting one library may add another.
  for (const output of outputs) {
    const own = files.length === 0 ? options : { ...options, primary: false, productVersion: undefined };
    const bytes = await failingAs("failed", output.library.source.path, () => importLibrary(conversion, output, own));
    files.push({ path: output.fileName, bytes });
  }
  const [assembly, ...dependencies] = files as [NamedFile];
  return { assembly, dependencies, warnings };
}

function checked(input: NamedFile, options: ImportOptions): ImportOptions {
  const { references = [], libraries = [], platform, key } = options;
  for (const file of [input, ...requireList("references", references), ...requireList("libraries", libraries)])
    requireFile(file);
  requireSigningWay(options);
  if (!key && (options.delaySign || options.primary)) {
    const what = options.primary ? "A primary interop assembly" : "Delay signing";
    throw refusal("usage", `${what} needs a key.`, "Add /keyfile, /keycontainer or /publickey.");
  }
  if (platform !== undefined && !Object.hasOwn(PLATFORMS, platform))
    throw refusal("usage", `"${platform}" is not a machine.`, "Use Agnostic, X86, X64, ARM, ARM64 or Itanium.");
  const version = options.version === undefined ? undefined : parseShortVersion(options.version);
  if (version === undefined && options.version !== undefined)
    throw refusal(
      "usage",
      `"${options.version}" is not a version.`,
      "Give up to four numbers of at most 65534, such as 1.2.0.0.",
    );
  return { ...options, version };
}

function importLibrary(
  conversion: Conversion,
  { library, fileName }: Output,
  options: ImportOptions,
): Promise<Uint8Array> {
  const { home } = library.source;
  const definitions = convertLibrary(conversion, library);
  if (!options.platform) warnOfLayouts(conversion, library);

  const builder = new AssemblyBuilder(fileName);
  const tokens = new AssemblyTokens(builder, home, definitions);
  const writer = new TypeWriter(builder, tokens);
  writer.addAttributes(THE_ASSEMBLY, assemblyAttributes(library, options));
  for (const definition of definitions) writer.write(definition);
  for (const reference of tokens.references.values()) requireUsable(reference, options);

  const win32Resources = [versionResource({ name: fileName, version: home.version, isLibrary: true }, options)];
  const image = { platform: options.platform ?? "anycpu", target: "library", win32Resources } as const;
  return finishAssembly(builder, { ...home, flags: 0, algorithmId: HASHES.sha1.algorithmId }, image, options);
}

function assemblyAttributes({ source: { model } }: Library, { primary }: ImportOptions): Attribute[] {
  const version = [int32(model.major), int32(model.minor)];
  return [
    ...guidAttributes(model.guid),
    attribute("ImportedFromTypeLib", text(model.name)),
    attribute("TypeLibVersion", ...version),
    ...(primary ? [attribute("PrimaryInteropAssembly", ...version)] : []),
  ];
}

function warnOfLayouts(conversion: Conversion, { types, source }: Library): void {
  const records = types.filter(
    (type) => ["record", "union"].includes(type.info.kind) && dependsOnMachine(conversion, type),
  );
  if (records.length === 0) return;
  const [bits, machine] = source.model.pointerSize === 4 ? [32, "X86"] : [64, "X64"];
  const names = records.map(({ info }) => info.name).join(", ");
  conversion.warn(
    "layout-depends-on-machine",
    `${source.path}: The assembly is for any machine, but these have a ${bits}-bit layout: ${names}. Add /machine:${machine}.`,
  );
}

function requireUsable(reference: ReferenceName, { key, strictRef }: ImportOptions): void {
  if (reference === STDOLE_ASSEMBLY && strictRef === "nopia")
    throw refusal(
      "failed",
      "It needs stdole's assembly, and /strictref:nopia forbids assuming that.",
      "Name it with /reference.",
    );
  // The .NET Framework loads no unsigned assembly for a signed one.
  if (key && reference.token === null)
    throw refusal(
      "failed",
      `The output is to be signed, and its reference ${reference.name} has no strong name.`,
      "Import that one with a key too.",
    );
}
