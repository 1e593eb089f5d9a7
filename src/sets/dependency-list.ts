// The projects in an app's deps.json. The format is in dotnet/sdk's "Runtime Configuration Files".
import { folderOf } from "../archives/places.js";
import { type ByteSource, readBytes } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import { decodeText } from "../base/text.js";

const MAX_MEBIBYTES = 16;

/** Where the assemblies and satellites of its projects are published, from the folder of the list. */
export function projectAssets(source: ByteSource): string[] {
  const { targets, libraries } = parse(source);
  const projects = new Set(
    membersOf(libraries).flatMap(([name, library]) => (fieldsOf(library).type === "project" ? name : [])),
  );
  const assets = membersOf(targets)
    .flatMap(([, target]) => membersOf(target))
    .filter(([name]) => projects.has(name))
    .flatMap(([, library]) => assetsOf(fieldsOf(library)));
  return [...new Set(assets)];
}

/** The SDK puts an assembly at the top, and a satellite in the folder of its culture, whatever path is listed. */
function assetsOf({ runtime, resources, runtimeTargets }: Record<string, unknown>): string[] {
  const nameOf = (path: string): string => path.slice(folderOf(path).length);
  const placed = (group: unknown, usually: (path: string, asset: Record<string, unknown>) => string): string[] =>
    membersOf(group).map(([path, asset]) => {
      const { localPath } = fieldsOf(asset);
      return typeof localPath === "string" ? localPath : usually(path, fieldsOf(asset));
    });
  return [
    ...placed(runtime, nameOf),
    ...placed(resources, (path, { locale }) => (typeof locale === "string" ? `${locale}/${nameOf(path)}` : path)),
    ...membersOf(runtimeTargets).flatMap(([path, asset]) => (fieldsOf(asset).assetType === "native" ? [] : path)),
  ];
}

function parse(source: ByteSource): Record<string, unknown> {
  if (source.size > MAX_MEBIBYTES * 2 ** 20) throw unusable(`It is larger than ${MAX_MEBIBYTES} MiB.`);
  const text = decodeText(readBytes(source)) ?? "";
  let fields: Record<string, unknown>;
  try {
    fields = fieldsOf(JSON.parse(text));
  } catch {
    throw unusable("It is not JSON.");
  }
  if (!fields.targets || !fields.libraries) throw unusable('It has no "targets" or no "libraries".');
  return fields;
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

function membersOf(value: unknown): [string, unknown][] {
  return Object.entries(fieldsOf(value));
}

function unusable(reason: string): StrongNameError {
  return new StrongNameError(
    "malformed",
    `${reason} So --own cannot read the app's projects from it.`,
    "Publish the app again.",
  );
}
