// The new assembly's name, version, culture and flags, each checked.
import { fileNameOf, isPlainFileName, stemOf } from "../base/text.js";
import { HASHES } from "../crypto/hash.js";
import { parseShortVersion } from "../metadata/manifest.js";
import { isMemberHash } from "../strong-name/member-files.js";
import type { NewManifest } from "../strong-name/new-assembly.js";
import { refusal } from "./messages.js";
import type { Settings } from "./settings.js";

const DAY = 24 * 60 * 60 * 1000;
/** BCP 47's shape, with .NET's suffix for a sort order. No list is asked, so private and pseudo-cultures pass. */
const CULTURE = /^[a-z]{1,8}(-[a-z\d]{1,8})*(_[a-z\d]{1,8})?$/i;

export function outputName(out: string | undefined): string {
  if (!out) throw refusal("no-output", "No output file is named.", "Add /out:<file>.");
  const name = fileNameOf(out);
  if (isPlainFileName(name) && stemOf(name).trim()) return name;
  throw refusal("bad-value", "It is not a name that an assembly can have.", "Name a file, such as App.dll.", out);
}

export function manifestOf(fileName: string, settings: Settings): NewManifest {
  const { version = "0", flags = 0, algorithmId } = settings;
  const culture = /^(neutral)?$/i.test(settings.culture ?? "") ? "neutral" : (settings.culture as string);
  if (!CULTURE.test(culture))
    throw refusal("bad-value", `"${culture}" is not a culture.`, "Write it as de, pt-BR or zh-Hans.");
  if (flags !== (flags & 0xffff))
    throw refusal(
      "bad-value",
      `0x${flags.toString(16)} is not a set of assembly flags.`,
      "Use at most four hex digits.",
    );
  if (algorithmId && !isMemberHash(algorithmId)) {
    const fix = "Use 8004 for SHA-1, 800C, 800D or 800E for SHA-2, or 8003 for MD5.";
    throw refusal("bad-value", `0x${algorithmId.toString(16)} is not a hash for an assembly's files.`, fix);
  }
  return {
    name: stemOf(fileName),
    version: fullVersion(version, new Date()),
    culture,
    flags,
    algorithmId: algorithmId || HASHES.sha1.algorithmId,
  };
}

/** A star counts the days since 2000 and the seconds of the day, halved, both in local time. */
export function fullVersion(text: string, now: Date): string {
  const days = (Date.UTC(now.getFullYear(), now.getMonth(), now.getDate()) - Date.UTC(2000, 0, 1)) / DAY;
  const ticks = (now.getHours() * 3600 + now.getMinutes() * 60 + now.getSeconds()) >> 1;
  const version = parseShortVersion(
    text.replace(/^(\d+\.\d+)\.\*$/, `$1.${days}.*`).replace(/^(\d+\.\d+\.\d+)\.\*$/, `$1.${ticks}`),
  );
  if (version) return version;
  throw refusal(
    "bad-version",
    `"${text}" is not a version.`,
    "Give one to four numbers up to 65534, a.b.* or a.b.c.*.",
  );
}
