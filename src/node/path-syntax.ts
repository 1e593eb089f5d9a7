// What a path means as text, on Windows and elsewhere. Nothing here touches a disk, so either set of rules runs anywhere.
import { posix, sep, win32 } from "node:path";

export interface PathSyntax {
  readonly separator: string;
  /** As the system's shells do. The disk may differ: see `PathMap`. */
  readonly ignoresCase: boolean;
  dirname(path: string): string;
  basename(path: string): string;
  join(...parts: string[]): string;
  /** From the root, and with no prefix that only changes how it is read. */
  absolute(path: string): string;
  /** The root is never a pattern, and the rest has forward slashes. */
  splitRoot(path: string): { root: string; rest: string };
  /** As Node's calls must be given a path that may be a folder. */
  openable(path: string): string;
  /** What is written there is thrown away. */
  isNullDevice(path: string): boolean;
  /** Why no new file or folder should have this name, as a sentence. */
  nameFault(name: string): string | undefined;
}

/** `\\?\` and `\\.\`, with either slash. */
const DEVICE_PREFIX = /^[\\/]{2}[?.][\\/]/;
const WINDOWS_ROOT =
  /^(?:[\\/]{2}[?.][\\/](?:UNC[\\/][^\\/]+[\\/])?[^\\/]+[\\/]?|[\\/]{2}[^\\/]+[\\/]+[^\\/]+[\\/]?|[a-z]:[\\/]?|[\\/])/i;
/** With any extension, too, before Windows 11. */
const RESERVED_NAME = /^(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(?:COM|LPT)[1-9¹²³]) *(?:\.|$)/i;

export const POSIX: PathSyntax = {
  separator: "/",
  ignoresCase: false,
  dirname: posix.dirname,
  basename: posix.basename,
  join: posix.join,
  absolute: posix.resolve,
  splitRoot: (path) => (path.startsWith("/") ? { root: "/", rest: path.slice(1) } : { root: "", rest: path }),
  openable: (path) => path,
  isNullDevice: (path) => path === "/dev/null",
  nameFault: () => undefined,
};

export const WINDOWS: PathSyntax = {
  separator: "\\",
  ignoresCase: true,
  dirname(path) {
    const { root, rest } = WINDOWS.splitRoot(path);
    return root && !/[^/]\/+[^/]/.test(rest) ? root : win32.dirname(path);
  },
  basename: win32.basename,
  // `S:` is the current folder of that drive, and Node would join it as the drive's root.
  join: (first = "", ...rest) => win32.join(/^[a-z]:$/i.test(first) ? `${first}.` : first, ...rest),
  absolute(path) {
    const rest = path.replace(DEVICE_PREFIX, "");
    if (rest === path) return win32.resolve(path);
    if (/^[a-z]:([\\/]|$)/i.test(rest)) return win32.resolve(`${rest}\\`);
    return win32.resolve(/^UNC[\\/]/i.test(rest) ? `\\\\${rest.slice("UNC\\".length)}` : path);
  },
  splitRoot(path) {
    const [root = ""] = WINDOWS_ROOT.exec(path) ?? [];
    return { root, rest: path.slice(root.length).replaceAll("\\", "/") };
  },
  // Node drops the last backslash of `\\?\S:\`, and the rest means the disk itself.
  openable: (path) => (/^[\\/]{2}[?.][\\/][a-z]:[\\/]$/i.test(path) ? path.replace(DEVICE_PREFIX, "") : path),
  isNullDevice: (path) => /(^|^[a-z]:|[\\/])NUL:?$/i.test(path),
  // Node asks for every path literally, and so can make files that Explorer and cmd cannot open or delete.
  nameFault(name) {
    const [character] = /[<>:"|?*\p{Cc}]/u.exec(name.replace(/[\x7f-\x9f]/g, "")) ?? [];
    if (character) return `Windows allows no ${character < " " ? "control character" : character} in a name.`;
    const [, device] = RESERVED_NAME.exec(name) ?? [];
    if (device) return `Windows keeps the name ${device.toUpperCase()} for a device.`;
    return /[. ]$/.test(name) && !/^\.\.?$/.test(name) ? "Windows drops a dot or a space that ends a name." : undefined;
  },
};

/** By the separator, which is what Node's own calls go by. */
export const SYSTEM = sep === "\\" ? WINDOWS : POSIX;

/** The same for all spellings that any system may take for one place. */
export function foldedPath(path: string, syntax = SYSTEM): string {
  return syntax.absolute(path).normalize().toLowerCase();
}

/** Both are absolute. A folder is within itself. */
export function isWithin(folder: string, path: string, { separator, ignoresCase } = SYSTEM): boolean {
  const closed = (text: string): string => {
    const whole = text.endsWith(separator) ? text : text + separator;
    return ignoresCase ? whole.toLowerCase() : whole;
  };
  return closed(path).startsWith(closed(folder));
}

/** As build servers want a path: relative with forward slashes, or else absolute. */
export function portablePath(path: string, syntax = SYSTEM): string {
  const { root, rest } = syntax.splitRoot(path);
  return root ? syntax.absolute(path).replaceAll(syntax.separator, "/") : rest;
}

export function uriOf(path: string, syntax = SYSTEM): string {
  const portable = portablePath(path, syntax);
  const escaped = portable.split("/").map(encodeURIComponent).join("/");
  if (!syntax.splitRoot(path).root) return escaped;
  if (!portable.startsWith("/")) return `file:///${escaped.replace("%3A", ":")}`;
  return portable.startsWith("//") ? `file:${escaped}` : `file://${escaped}`;
}
