// The library on paths. It streams files, so their size does not matter.

export type { Publisher } from "../authenticode/publisher.js";
export type { AuthenticodeSignature, TrustOptions } from "../authenticode/report.js";
export type { PackageVerification } from "../package-signature/report.js";
export type { ChangeReport } from "../sets/change-set.js";
export type { FileInspection, FileVerification } from "../sets/examine.js";
export type { Action, FileChange } from "../sets/ledger.js";
export type { Progress, SetOptions } from "../sets/set-options.js";
export type { InspectReport, VerifyReport } from "../sets/verify-set.js";
export { type SignFileOptions, type SignFileResult, signFile, verifyFile } from "./assembly-files.js";
export { type LoadPublisherOptions, loadCertificates, loadPublisher, loadRevocationLists } from "./certificates.js";
export { commandSigner } from "./command-signer.js";
export { type GacInstallation, type InstallInGacOptions, installInGac } from "./gac/install.js";
export { type GacEntry, type ListedGacEntry, type ListGacOptions, listGac } from "./gac/list.js";
export type { TracedReference } from "./gac/traced-references.js";
export { type GacRemoval, type UninstallFromGacOptions, uninstallFromGac } from "./gac/uninstall.js";
export { generateKeyPair } from "./key-generation.js";
export { type SaveKeyResult, saveKey } from "./key-output.js";
export { loadKeyPair, loadPublicKey } from "./key-sources.js";
export {
  type RemoveAuthenticodeOptions,
  removeAuthenticode,
  type SignAuthenticodeOptions,
  signAuthenticode,
} from "./sets/authenticode-paths.js";
export type { ChangeOptions } from "./sets/destination.js";
export { type SignPathsOptions, signPaths } from "./sets/sign-paths.js";
export { inspectPaths, type VerifyPathsOptions, verifyPaths } from "./sets/verify-paths.js";
