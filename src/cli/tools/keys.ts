import { hasCode } from "../../base/errors.js";
import { type Key, keyOf } from "../../keys/read-key.js";
import { CONTAINER, isNamedSource } from "../../node/key-sources.js";
import { keyLoader } from "../keys.js";
import { pathOf } from "./words.js";

/** The container wins. If it is not there, Microsoft's tools would install the file into it; we only read the file. */
export async function loadToolKey(
  source: string | undefined,
  container: string | undefined,
  passwordFile: string | undefined,
): Promise<Key | undefined> {
  const load = (name: string): Promise<Key> => keyLoader(passwordFile).file(name, keyOf);
  try {
    if (container !== undefined) return await load(CONTAINER + container);
  } catch (error) {
    if (source === undefined || !hasCode(error, "container-not-found")) throw error;
  }
  return source === undefined ? undefined : load(isNamedSource(source) ? source : pathOf(source));
}
