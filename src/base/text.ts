import { startsWith } from "./bytes.js";

/** Text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark. Undefined for anything else. */
export function decodeText(bytes: Uint8Array): string | undefined {
  try {
    // PowerShell's `>>` and `cat` leave marks in the middle of a file too.
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replaceAll("\ufeff", "");
    return text.includes("\0") ? undefined : text;
  } catch {
    return undefined;
  }
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** "1 file", "2 files". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

/** For names that .NET and Windows compare without regard to case. */
export function sameText(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** By code units, so that the order is the same on every machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function encodingOf(bytes: Uint8Array): string {
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(bytes, [0xfe, 0xff])) return "utf-16be";
  // UTF-8 text has no zeros, and UTF-16 has one in each ASCII character.
  const firstZero = bytes.indexOf(0);
  if (firstZero < 0) return "utf-8";
  return firstZero % 2 === 1 ? "utf-16le" : "utf-16be";
}

/** The last part of a path, with either kind of slash. */
export function fileNameOf(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

/** A file's name without its extension. */
export function stemOf(fileName: string): string {
  return fileName.replace(/\.[^.]*$/, "");
}

/** It names a file in a folder, and leads nowhere else. */
export function isPlainFileName(name: string): boolean {
  return !/[/\\:]|^\.{0,2}$/.test(name);
}
