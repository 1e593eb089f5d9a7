// The library on paths. It streams files, so their size does not matter.
export { type SignFileOptions, type SignFileResult, signFile, verifyFile } from "./assembly-files.js";
export { commandSigner } from "./command-signer.js";
export { generateKeyPair } from "./key-generation.js";
export { type SaveKeyResult, saveKey } from "./key-output.js";
export { loadKeyPair, loadPublicKey } from "./key-sources.js";
export type { Action, ChangeOptions, ChangeReport, FileChange } from "./sets/change-set.js";
export type { FileInspection, FileVerification } from "./sets/examine.js";
export type { Progress, SetOptions } from "./sets/set-options.js";
export { type SignPathsOptions, signPaths } from "./sets/sign-paths.js";
export {
  type InspectReport,
  inspectPaths,
  type VerifyPathsOptions,
  type VerifyReport,
  verifyPaths,
} from "./sets/verify-paths.js";
