// From tlbimp's command line to what the importer takes: values parsed, and files read.
import type { NamedFile } from "../../base/bytes.js";
import { sameText } from "../../base/text.js";
import { failingAs, refusal } from "../../importer/messages.js";
import type { ImportOptions } from "../../importer/options.js";
import { KeyPair } from "../../keys/key-pair.js";
import { rsaOf, sameRsaKey } from "../../keys/public-key.js";
import { publicHalf } from "../../keys/read-key.js";
import { readWholeFile } from "../../node/built-files.js";
import { diskTree } from "../../node/file-source.js";
import { SYSTEM } from "../../node/path-syntax.js";
import { splitResource, TypeLibrarySearch } from "../../node/type-library-search.js";
import { isFolder } from "../../sets/file-tree.js";
import { loadToolKey } from "./keys.js";
import type { TlbimpLine } from "./tlbimp-options.js";
import { pathOf } from "./words.js";

export interface TlbimpRequest {
  readonly input: NamedFile;
  readonly options: ImportOptions;
  /** Where the assemblies go. */
  readonly folder: string;
  /** Every file that was read. It grows as imported libraries are found. */
  readonly inputs: string[];
  /** Signs in place of the public key's own pair. */
  readonly testKey: KeyPair | undefined;
}

const TRANSFORMS = ["dispret", "SerializableValueClasses"];

export async function readRequest(line: TlbimpLine): Promise<TlbimpRequest> {
  const inputs = [...line.responseFiles];
  const read = async (path: string): Promise<NamedFile> => {
    inputs.push(path);
    return { path, bytes: await readWholeFile(path) };
  };
  const search = new TypeLibrarySearch(line.all("libpath").map(({ text }) => pathOf(text)));
  const conversion = conversionOptions(line);
  const { path, resource } = await inputOf(line, search);
  const input = await failingAs("not-a-library", path, () => read(path));
  const { testKey, ...naming } = await namingOf(line, inputs);
  const out = line.has("out") ? pathOf(line.value("out") ?? "") : "./";
  const isOutFolder = /[\\/]$/.test(out) || isFolder(diskTree, out);
  const options: ImportOptions = {
    ...conversion,
    ...naming,
    resource,
    out: isOutFolder ? undefined : out,
    references: await Promise.all(line.all("reference").map(({ text }) => read(pathOf(text)))),
    libraries: await Promise.all(line.all("tlbreference").map(({ text }) => read(splitResource(pathOf(text)).path))),
    async findLibrary(wanted, importedBy) {
      const file = await search.imported(wanted, importedBy);
      if (file) inputs.push(file.path);
      return file;
    },
  };
  return { input, options, folder: isOutFolder ? out : SYSTEM.dirname(out), inputs, testKey };
}

function conversionOptions(line: TlbimpLine): ImportOptions {
  const transforms = line
    .all("transform")
    .flatMap(({ fields }) => fields.map((name) => choice("transform", name, TRANSFORMS)));
  const [machine, strictRef] = [line.value("machine")?.toLowerCase(), line.value("strictref")];
  return {
    outPrefix: line.value("outprefix"),
    namespace: line.value("namespace"),
    version: line.value("asmversion"),
    primary: line.has("primary"),
    platform: (machine === "agnostic" ? "anycpu" : machine) as ImportOptions["platform"],
    strictRef: strictRef ? choice("strictref", strictRef, ["nopia"] as const) : line.has("strictref"),
    sysArray: line.has("sysarray"),
    dispRet: transforms.includes("dispret"),
    serializableValueClasses: transforms.includes("SerializableValueClasses"),
    noClassMembers: line.has("noclassmembers"),
    variantBoolFieldToBool: line.has("variantboolfieldtobool"),
    unsafe: line.has("unsafe"),
    product: line.value("product"),
    productVersion: line.value("productversion"),
    company: line.value("company"),
    copyright: line.value("copyright"),
    trademark: line.value("trademark"),
  };
}

function choice<T extends string>(option: string, value: string, choices: readonly T[]): T {
  const chosen = choices.find((candidate) => sameText(candidate, value));
  if (chosen) return chosen;
  throw refusal("usage", `/${option} does not take "${value}".`, `Use ${choices.join(" or ")}.`);
}

async function inputOf(
  line: TlbimpLine,
  search: TypeLibrarySearch,
): Promise<{ path: string; resource: number | undefined }> {
  const [first, another] = line.operands;
  const guid = line
    .value("guid")
    ?.replace(/^\{(.*)\}$/, "$1")
    .toUpperCase();
  if (first && (guid !== undefined || line.has("libversion")))
    throw refusal("usage", "/guid and /libversion stand in place of a file.", "Give one or the other.");
  if (another)
    throw refusal(
      "usage",
      "It imports one type library at a time.",
      "Name one file, and quote a path that has spaces.",
    );
  if (first) return splitResource(pathOf(first.text));
  if (guid === undefined)
    throw refusal("no-input", "No type library is named.", "Name a .tlb file, or the COM server that holds one.");

  const version = line.value("libversion");
  const [, major, minor = "0"] = /^(\d+)(?:\.(\d+))?$/.exec(version ?? "") ?? [];
  if (version !== undefined && major === undefined)
    throw refusal("usage", `"${version}" is not a library's version.`, "Write it as 1.0.");
  const wanted = { guid, major: Number(major), minor: Number(minor) };
  const place = await search.inFolders(wanted);
  // As in COM, a later minor version will do.
  if (place && (version === undefined || (place.model.major === wanted.major && place.model.minor >= wanted.minor)))
    return place;
  const found = place ? `; ${place.path} has version ${place.model.major}.${place.model.minor}` : "";
  const reason = `No type library {${guid}}${version ? ` of version ${version}` : ""} is in the folders given${found}.`;
  throw refusal("failed", reason, "Add the folder that holds it with /libpath.");
}

/** With /publickey, the pair only signs. If it is another key's, that is test signing, as with sn -TS. */
async function namingOf(line: TlbimpLine, inputs: string[]): Promise<ImportOptions & Pick<TlbimpRequest, "testKey">> {
  const [keyFile, publicFile, password] = [line.value("keyfile"), line.value("publickey"), line.value("password-file")];
  inputs.push(...[keyFile, publicFile, password].flatMap((path) => (path === undefined ? [] : pathOf(path))));
  const [delaySign, publicSign] = [line.isOn("delaysign"), line.isOn("publicsign")];
  const key = await loadToolKey(keyFile, line.value("keycontainer"), password);
  const identity = await loadToolKey(publicFile, undefined, password);
  if (!identity) return { key, delaySign, publicSign, testKey: undefined };

  const publicKey = publicHalf(identity);
  const pair = key instanceof KeyPair && !delaySign && !publicSign ? key : undefined;
  if (pair && publicKey.rsa && sameRsaKey(publicKey.rsa, rsaOf(pair.publicKey)))
    return { key: { publicKey, sign: (digestInfo) => pair.sign(digestInfo) }, testKey: undefined };
  if (pair && pair.publicKey.bits !== publicKey.bits && publicKey.rsa) {
    const reason = `The pair is another key's, and has ${pair.publicKey.bits} bits where /publickey has ${publicKey.bits}.`;
    throw refusal("usage", reason, "Give that key's own pair, or a test key of its size.", keyFile);
  }
  return { key: publicKey, delaySign: delaySign ?? !publicSign, publicSign, testKey: pair };
}
