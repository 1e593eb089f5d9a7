import type { AuthenticodeSignature } from "../../authenticode/report.js";
import type { FileInspection } from "../../sets/examine.js";
import type { InspectReport } from "../../sets/verify-set.js";
import type { KeyDescription, Manifest } from "../../strong-name/describe.js";
import type { Line } from "../output.js";
import { labelled } from "./layout.js";

type Rows = Parameters<typeof labelled>[0];

export function inspectionLines({ files }: InspectReport): Line[] {
  return files.flatMap((file, index): Line[] => [
    ...(index > 0 ? [""] : []),
    { style: "strong", text: file.path },
    ...labelled(rowsOf(file)).map((line) => `  ${line}`),
  ]);
}

function rowsOf(file: FileInspection): Rows {
  const { state, problems, notes, platform, manifest } = file;
  const traits = [platform, manifest?.readyToRun && "ReadyToRun", manifest?.mixedMode && "mixed-mode"].filter(Boolean);
  return [
    ["Assembly", file.name === null ? undefined : displayName(file)],
    ["State", [state, ...[...problems, ...notes].map(({ message }) => message)]],
    ["Platform", traits.length > 0 ? traits.join(", ") : undefined],
    ...(manifest ? manifestRows(manifest) : []),
    ["Authenticode", file.authenticode.flatMap(signatureLines)],
  ];
}

function manifestRows({ key, signatureKey, references, friends, memberFiles, resources, ...manifest }: Manifest): Rows {
  return [
    ["Framework", manifest.targetFramework ?? undefined],
    ["Runtime", manifest.runtimeVersion],
    ["Key", keyLines(key)],
    ["Signature key", keyLines(signatureKey)],
    ["References", references.map((reference) => displayName(reference) + known(reference))],
    ["Friends", friends],
    [
      "Member files",
      memberFiles.map(({ name, hash, module }) => `${name} (${module ? "module" : "resource"}, hash ${hash})`),
    ],
    ["Resources", resources.map(resourceLine)],
  ];
}

function signatureLines({
  signer,
  issuer,
  thumbprint,
  hash,
  nested,
  intact,
  timestamp,
}: AuthenticodeSignature): string[] {
  const soundness = (holds: boolean): string => (holds ? "intact" : "NOT intact");
  const details = labelled([
    ["Issuer", issuer],
    ["Thumbprint", thumbprint],
    [
      "File",
      `${soundness(intact)}, ${hash ?? "unknown hash"}${nested ? ", nested signature" : ""}; trust is for sn verify --authenticode`,
    ],
    ["Timestamp", timestamp ? `${timestamp.time}, ${soundness(timestamp.intact)}, by ${timestamp.signer}` : "none"],
  ]);
  return [signer, ...details.map((line) => `  ${line}`)];
}

function displayName({
  name,
  version,
  culture,
  token,
}: Pick<FileInspection, "name" | "version" | "culture" | "token">): string {
  return `${name}, Version=${version}, Culture=${culture}, PublicKeyToken=${token}`;
}

function keyLines(key: KeyDescription | null): string[] {
  return key
    ? [
        `${key.token}${known(key)}, ${key.bits === 0 ? "a placeholder" : `${key.bits} bits`}, ${key.hash}`,
        key.publicKey,
      ]
    : [];
}

function known({ wellKnown }: { wellKnown: string | null }): string {
  return wellKnown === null ? "" : ` (${wellKnown})`;
}

function resourceLine(resource: Manifest["resources"][number]): string {
  const place = resource.size === null ? "in another file" : `${resource.size} bytes`;
  return `${resource.name} (${resource.public ? "public" : "private"}, ${place})`;
}
