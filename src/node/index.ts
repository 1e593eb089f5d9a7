// The library on paths. It streams files, so their size does not matter.
export { type SignFileOptions, type SignFileResult, signFile, verifyFile } from "./assembly-files.js";
export { generateKeyPair } from "./key-generation.js";
export { type SaveKeyResult, saveKey } from "./key-output.js";
export { loadKeyPair, loadPublicKey } from "./key-sources.js";
