// VS_VERSIONINFO, laid out as al.exe does it.
import { ByteWriter } from "../base/byte-writer.js";
import { encodeUtf16 } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import type { Win32Resource } from "./win32-resources.js";

/** What Windows shows on a file's Details page. */
export interface VersionTexts {
  readonly title?: string | undefined;
  readonly description?: string | undefined;
  readonly company?: string | undefined;
  readonly product?: string | undefined;
  readonly productVersion?: string | undefined;
  readonly copyright?: string | undefined;
  readonly trademark?: string | undefined;
  readonly fileVersion?: string | undefined;
}

const RT_VERSION = 16;
const FIXED = { signature: 0xfeef04bd, version: 0x10000, flagsMask: 0x3f, win32: 4, program: 1, library: 2 } as const;
const [BINARY, TEXT] = [0, 1];
const UTF16_CODE_PAGE = 1200;

/** @internal */
export function versionResource(
  file: { name: string; version: string; isLibrary: boolean },
  texts: VersionTexts,
): Win32Resource {
  const fileVersion = texts.fileVersion ?? file.version;
  const productVersion = texts.productVersion ?? fileVersion;
  const strings = Object.entries({
    Comments: texts.description,
    CompanyName: texts.company,
    FileDescription: texts.title ?? "",
    FileVersion: fileVersion,
    InternalName: file.name,
    LegalCopyright: texts.copyright ?? "",
    LegalTrademarks: texts.trademark,
    OriginalFilename: file.name,
    ProductName: texts.product,
    ProductVersion: productVersion,
    "Assembly Version": file.version,
  }).flatMap(([key, text]) => (text === undefined ? [] : block(key, TEXT, encodeUtf16(`${text || " "}\0`))));

  const fixed = new ByteWriter().u32(FIXED.signature, FIXED.version);
  fixed.u16(...fixedVersion(fileVersion), ...fixedVersion(productVersion));
  fixed.u32(FIXED.flagsMask, 0, FIXED.win32, file.isLibrary ? FIXED.library : FIXED.program, 0, 0, 0);
  const translation = block("Translation", BINARY, new ByteWriter().u16(0, UTF16_CODE_PAGE).written());
  const data = block("VS_VERSION_INFO", BINARY, fixed.written(), [
    block("VarFileInfo", TEXT, undefined, [translation]),
    block("StringFileInfo", TEXT, undefined, [block("000004b0", TEXT, undefined, strings)]),
  ]);
  return { type: RT_VERSION, name: 1, language: 0, data };
}

/** The numbers that a text starts with, as two words with the low half first. */
function fixedVersion(text: string): number[] {
  const numbers = (/^\d+(\.\d+){0,3}/.exec(text.trim())?.[0] ?? "").split(".").map(Number);
  const tooLarge = numbers.findIndex((number) => number > 0xffff);
  const [major = 0, minor = 0, build = 0, revision = 0] = tooLarge < 0 ? numbers : numbers.slice(0, tooLarge);
  return [minor, major, revision, build];
}

function block(
  key: string,
  kind: number,
  value: Uint8Array = new Uint8Array(),
  children: Uint8Array[] = [],
): Uint8Array {
  const writer = new ByteWriter().u16(0, kind === TEXT ? value.length / 2 : value.length, kind);
  writer
    .bytes(encodeUtf16(`${key}\0`))
    .align(4)
    .bytes(value)
    .align(4);
  for (const child of children) writer.bytes(child);
  if (writer.size > 0xffff)
    throw new StrongNameError(
      "invalid-argument",
      "The texts of the version resource pass its 64 KiB.",
      "Shorten them.",
    );
  writer.setU16(0, writer.size);
  return writer.written();
}
