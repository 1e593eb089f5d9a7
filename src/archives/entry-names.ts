// What an entry of a zip archive is called once it is unpacked. Each consumer has rules of its own.
// A name is held as one character a byte, since the rules work on bytes and the archive need not say their code page.
import { decodeUtf8, encodeUtf8, fromLatin1, toLatin1 } from "../base/encodings.js";

/** All that an archive says of one entry's name. */
export interface StoredNames {
  /** NuGet, unzip and Windows Explorer go by this one. */
  readonly directory: string;
  /** The tar of Windows, and all that reads an archive as a stream, goes by this one. */
  readonly local: string;
  /** Of the Unicode Path fields in force. unzip prefers them, and NuGet knows none. */
  readonly unicode: readonly string[];
}

/** unzip cuts a name at the system's longest path: that of macOS, and that of Linux. */
const UNZIP_LENGTHS = [1023, 4095];
const OVERLONG_ASCII = /(?:[\xc0\xc1]|(?:\xe0|\xf0\x80|\xf8\x80{2}|\xfc\x80{3})[\x80\x81])[\x80-\xbf]/g;
/** On NTFS, these streams are the file or the folder itself. */
const OWN_STREAM = /::\$DATA$|:(\$I30)?:\$INDEX_ALLOCATION$/i;
const NOT_ASCII = /[^\0-\x7f]+/g;

/** Every path at which some consumer makes a file of the entry. */
export function placesOf({ directory, local, unicode }: StoredNames, isPackage: boolean): string[] {
  // NuGet takes any name for UTF-8. Other archives are mostly opened where their code page is known.
  const asNuGetDecodes = isPackage ? [toLatin1(encodeUtf8(decodeUtf8(fromLatin1(directory))))] : [];
  const paths = [...new Set([directory, local, ...unicode, ...asNuGetDecodes])]
    .flatMap((name) => [name, byNuGet(name), ...byUnzip(name)])
    .filter((path, index, all) => all.indexOf(path) === index)
    .flatMap((path) => [onUnix(path), onWindows(path)]);
  return [...new Set(paths)].flatMap((path) => (path ? textOf(path) : []));
}

/** Undefined if the stored names are one name, perhaps in several code pages. */
export function nameConflict({ directory, local, unicode }: StoredNames): string | undefined {
  const against = (other: string, where: string): string =>
    `The archive's directory calls it "${textOf(directory)}", and its ${where} "${textOf(other)}".`;
  if (withSlashes(local) !== withSlashes(directory)) return against(local, "local header");
  const composed = (name: string): string => toLatin1(encodeUtf8(textOf(name).normalize()));
  const untrue = unicode.find(
    (name) => ![name, composed(name)].some((form) => isSameInUnicode(withSlashes(directory), withSlashes(form))),
  );
  return untrue === undefined ? undefined : against(untrue, "Unicode Path field");
}

/** The same for all paths that Windows or macOS takes for one. */
export function placeKey(path: string): string {
  return withSlashes(path).normalize().toLowerCase();
}

/** The same for the ways in which one entry's name is written, but not for another folder or type. */
export function spellingKey(path: string): string {
  return withSlashes(unescaped(path)).replace(NOT_ASCII, "*").toLowerCase();
}

/** As NuGet unescapes it. */
export function unescaped(path: string): string {
  return path.includes("%") ? textOf(byNuGet(toLatin1(encodeUtf8(path)))) : path;
}

export function textOf(name: string): string {
  if (!/[\x80-\xff]/.test(name)) return name;
  const text = decodeUtf8(fromLatin1(name));
  return text.includes("\ufffd") && !name.includes("\xef\xbf\xbd") ? name : text;
}

/** A part's name is escaped as in a URI (ECMA-376 part 2). */
function byNuGet(name: string): string {
  return name.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** It reads the name as UTF-8 or as DOS's code page, by flags and by locale, so each is taken. */
function byUnzip(name: string): string[] {
  const fromUtf8 = name.replace(OVERLONG_ASCII, (bytes) =>
    String.fromCharCode(((bytes.charCodeAt(bytes.length - 2) & 1) << 6) | (bytes.charCodeAt(bytes.length - 1) & 0x3f)),
  );
  // Two letters of code page 850: the first becomes one that is dropped.
  const fromDos = name.replaceAll("\x98", "\xff").replaceAll("\xd5", "i");
  return [
    ...new Set([name, fromUtf8, fromDos].flatMap((read) => UNZIP_LENGTHS.map((most) => read.slice(0, most)))),
  ].map((read) =>
    beforeNul(read)
      .replace(/[^ -~\x80-\xfe]/g, "")
      // A version, as on VMS.
      .replace(/;\d*$/, "")
      .replace(/(?<=^|[/\\])\.\.[/\\]/g, ""),
  );
}

function onUnix(path: string): string | undefined {
  return fileAt(path.split("/"));
}

function onWindows(path: string): string | undefined {
  const parts = withSlashes(beforeNul(path)).split("/");
  const isFolder = parts.at(-1) === "";
  const trimmed = parts.map((part) => (part === ".." ? part : withoutEndingDots(part.replace(OWN_STREAM, "")) || "."));
  return isFolder ? undefined : fileAt(trimmed);
}

/** Undefined for a folder. */
function fileAt(parts: readonly string[]): string | undefined {
  if (parts.at(-1) === "") return undefined;
  const kept: string[] = [];
  for (const part of parts) {
    if (part === "..") kept.pop();
    else if (part !== "" && part !== ".") kept.push(part);
  }
  return kept.join("/");
}

function withoutEndingDots(part: string): string {
  let end = part.length;
  while (part[end - 1] === "." || part[end - 1] === " ") end--;
  return part.slice(0, end);
}

/** Whatever stands for the letters beyond ASCII, in any code page or as "?", the rest and the type must be the same. */
function isSameInUnicode(legacy: string, unicode: string): boolean {
  const typeOf = (name: string): string => /\.\w*$|\/$/.exec(name)?.[0] ?? "";
  const depthOf = (name: string): number => name.split("/").length;
  const [first = "", ...rest] = unicode.split(NOT_ASCII);
  if (rest.length === 0) return legacy === unicode;
  let matched = first.length;
  for (const piece of rest) {
    const at = legacy.indexOf(piece, matched);
    if (at < 0) return false;
    matched = at + piece.length;
  }
  const hasSameEnds = legacy.startsWith(first) && legacy.endsWith(rest.at(-1) ?? "");
  return hasSameEnds && typeOf(legacy) === typeOf(unicode) && depthOf(legacy) >= depthOf(unicode);
}

export function beforeNul(name: string): string {
  return name.split("\0", 1)[0] ?? "";
}

function withSlashes(name: string): string {
  return name.replaceAll("\\", "/");
}
