// An archive's names as Windows and NuGet see them: case, the kind of slash and percent escapes do not count.
import { decodeUtf8, fromHex } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";

export class EntryNames {
  readonly #byPlainName = new Map<string, string[]>();

  constructor(names: readonly string[]) {
    for (const name of names) {
      const alike = this.#byPlainName.get(plain(name));
      if (alike) alike.push(name);
      else this.#byPlainName.set(plain(name), [name]);
    }
  }

  /** Whether unpacking would put another entry in the same place. */
  isAmbiguous(name: string): boolean {
    return (this.#byPlainName.get(plain(name))?.length ?? 0) > 1;
  }

  /** The entry with this file name in the folder of `entry`. */
  beside(entry: string, fileName: string): string {
    const [name, another] = this.#byPlainName.get(plain(folderOf(entry) + fileName)) ?? [];
    if (name !== undefined && another === undefined) return name;
    throw name === undefined
      ? new StrongNameError("not-found", `The archive has no ${fileName} beside it.`, "Pack it too.")
      : new StrongNameError("read-failed", `The archive has duplicate entries named ${name}.`, "Pack it again.");
  }
}

/** With its last slash. */
export function folderOf(entry: string): string {
  return entry.slice(0, Math.max(entry.lastIndexOf("/"), entry.lastIndexOf("\\")) + 1);
}

function plain(name: string): string {
  const decoded = name.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => decodeUtf8(fromHex(escapes.replaceAll("%", ""))));
  const parts: string[] = [];
  for (const part of decoded.split(/[/\\]/)) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return parts.join("/").toLowerCase();
}
