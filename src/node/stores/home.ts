import { homedir } from "node:os";
import { makeFolders } from "../new-folders.js";
import { join } from "../real-paths.js";

/** The folder of the user's stores. */
export function storeHome(): string {
  return process.env.SN_HOME || join(configFolder(), "strongname");
}

export function makePrivateFolder(folder: string): void {
  makeFolders(folder, { mode: 0o700 });
}

function configFolder(): string {
  if (process.platform === "win32") return process.env.APPDATA || join(homedir(), "AppData", "Roaming");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support");
  return process.env.XDG_CONFIG_HOME || join(homedir(), ".config");
}
