import type { CertificateSignature } from "../../authenticode/report.js";
import type { PackageVerification } from "../../package-signature/report.js";
import type { FileInspection } from "../../sets/examine.js";
import type { InspectReport } from "../../sets/verify-set.js";
import { displayName, keyText, platformText, soundness, withKnownKey } from "../../sets/wording.js";
import type { KeyDescription, Manifest } from "../../strong-name/describe.js";
import type { TypeLibraryDescription } from "../../type-libraries/describe.js";
import type { Line } from "../output.js";
import { labelled } from "./layout.js";

type Rows = Parameters<typeof labelled>[0];

export function inspectionLines({ files, packages }: InspectReport): Line[] {
  const blocks = [
    ...packages.map((item) => ({ path: item.path, rows: packageRows(item) })),
    ...files.map((file) => ({ path: file.path, rows: rowsOf(file) })),
  ];
  return blocks.flatMap(({ path, rows }, index): Line[] => [
    ...(index > 0 ? [""] : []),
    { style: "strong", text: path },
    ...labelled(rows).map((line) => `  ${line}`),
  ]);
}

function packageRows({ author, repository, problems, notes }: PackageVerification): Rows {
  const origin: Rows = [
    ["Index", repository?.serviceIndex],
    ["Owners", repository?.owners],
  ];
  return [
    ["Package", [...problems, ...notes].map(({ message }) => message)],
    ["Author", author ? signatureLines(author, "--package-signature") : "none"],
    ["Repository", repository ? signatureLines(repository, "--package-signature", origin) : "none"],
  ];
}

function rowsOf(file: FileInspection): Rows {
  const { state, problems, notes, manifest } = file;
  return [
    ["Assembly", file.name === null ? undefined : displayName(file)],
    ["State", [state, ...[...problems, ...notes].map(({ message }) => message)]],
    ["Platform", platformText(file)],
    ...(manifest ? manifestRows(manifest) : []),
    ["Type library", file.typeLibraries?.flatMap(typeLibraryLines)],
    ["Authenticode", file.authenticode.flatMap((signature) => signatureLines(signature, "--authenticode"))],
  ];
}

function manifestRows({ key, signatureKey, references, friends, memberFiles, resources, ...manifest }: Manifest): Rows {
  return [
    ["Framework", manifest.targetFramework ?? undefined],
    ["Runtime", manifest.runtimeVersion],
    ["Key", keyLines(key)],
    ["Signature key", keyLines(signatureKey)],
    ["References", references.map((reference) => withKnownKey(displayName(reference), reference))],
    ["Friends", friends],
    [
      "Member files",
      memberFiles.map(({ name, hash, module }) => `${name} (${module ? "module" : "resource"}, hash ${hash})`),
    ],
    ["Resources", resources.map(resourceLine)],
  ];
}

function typeLibraryLines({ resource, name, guid, version, bits, imports }: TypeLibraryDescription): string[] {
  return [
    `${name} ${version}, {${guid}}, ${bits}-bit${resource === null ? "" : `, resource ${resource}`}`,
    ...imports.map((library) => `  imports ${library.fileName} ${library.version}, {${library.guid}}`),
  ];
}

function signatureLines(
  signature: CertificateSignature & { nested?: boolean },
  flag: string,
  more: Rows = [],
): string[] {
  const { signer, issuer, thumbprint, hash, nested, timestamp } = signature;
  const details = labelled([
    ["Issuer", issuer],
    ["Thumbprint", thumbprint],
    [
      "File",
      `${soundness(signature)}, ${hash ?? "unknown hash"}${nested ? ", nested signature" : ""}; trust is for sn verify ${flag}`,
    ],
    ["Timestamp", timestamp ? `${timestamp.time}, ${soundness(timestamp)}, by ${timestamp.signer}` : "none"],
    ...more,
  ]);
  return [signer, ...details.map((line) => `  ${line}`)];
}

function keyLines(key: KeyDescription | null): string[] {
  return key ? [keyText(key), key.publicKey] : [];
}

function resourceLine(resource: Manifest["resources"][number]): string {
  const place = resource.size === null ? "in another file" : `${resource.size} bytes`;
  return `${resource.name} (${resource.public ? "public" : "private"}, ${place})`;
}
