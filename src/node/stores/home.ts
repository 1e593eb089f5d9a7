import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { writing } from "../system-errors.js";

/** The folder of the user's stores. */
export function storeHome(): string {
  return process.env.SN_HOME || join(configFolder(), "strongname");
}

export function makePrivateFolder(folder: string): void {
  writing(folder, () => mkdirSync(folder, { recursive: true, mode: 0o700 }));
}

function configFolder(): string {
  if (process.platform === "win32") return process.env.APPDATA || join(homedir(), "AppData", "Roaming");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support");
  return process.env.XDG_CONFIG_HOME || join(homedir(), ".config");
}
