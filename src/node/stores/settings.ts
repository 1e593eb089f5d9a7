import { PRIVATE_MODE, writeFileAtomically } from "../atomic-write.js";
import { join } from "../real-paths.js";
import { storeHome } from "./home.js";
import { withLock } from "./lock.js";
import { asOneOf, encodeStored, readStored, type StoredFormat } from "./versioned-json.js";

export const CONTAINER_SCOPES = ["user", "machine"] as const;
export type ContainerScope = (typeof CONTAINER_SCOPES)[number];

export interface Settings {
  readonly containers: ContainerScope;
}

const FORMAT: StoredFormat<Settings> = {
  name: "settings file",
  version: 1,
  decode: ({ containers }) => ({ containers: asOneOf(containers, CONTAINER_SCOPES) }),
  encode: (settings) => ({ ...settings }),
};

export function readSettings(): Settings {
  return readStored(settingsPath(), FORMAT) ?? { containers: "user" };
}

export function changeSettings(changes: Partial<Settings>): Promise<void> {
  const path = settingsPath();
  return withLock(path, () =>
    writeFileAtomically(path, encodeStored({ ...readSettings(), ...changes }, FORMAT), { mode: PRIVATE_MODE }),
  );
}

function settingsPath(): string {
  return join(storeHome(), "settings.json");
}
