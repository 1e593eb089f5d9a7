// What kind of PE file the new assembly is, and what Windows shows of it.
import type { ImageOptions } from "../pe/new-image.js";
import { PLATFORMS } from "../pe/platform.js";
import { type VersionTexts, versionResource } from "../pe/version-resource.js";
import type { Win32Resource } from "../pe/win32-resources.js";
import { failingAs, refusal, type Warn } from "./messages.js";
import type { LinkOptions } from "./options.js";
import { readIcon, readResFile } from "./win32-files.js";

const TARGETS = ["library", "exe", "winexe"];
const BASE_ALIGNMENT = 0x10000;

export function imageOf(options: LinkOptions): Pick<ImageOptions, "target" | "platform" | "baseAddress"> {
  const { target = "library", platform = "anycpu", main } = options;
  requireChoice("target", target, TARGETS);
  requireChoice("platform", platform, Object.keys(PLATFORMS));
  if (target === "library" && main !== undefined)
    throw refusal("main-in-library", "A library has no entry point.", "Add /target:exe, or leave out /main.");
  if (target !== "library" && !main)
    throw refusal("main-missing", "A program needs an entry point.", "Add /main:Namespace.Type.Method.");
  if (options.baseAddress === undefined) return { target, platform };

  // Rounded as the compilers round it.
  const baseAddress = Math.round(options.baseAddress / BASE_ALIGNMENT) * BASE_ALIGNMENT;
  if (baseAddress > 0 && baseAddress < 2 ** (PLATFORMS[platform].isPe32Plus ? 47 : 32))
    return { target, platform, baseAddress };
  const reason = `0x${options.baseAddress.toString(16)} is not a base address for ${platform}.`;
  throw refusal("bad-value", reason, "Give a multiple of 0x10000, such as 0x11000000.");
}

export function win32ResourcesOf(
  { win32Res, win32Icon }: LinkOptions,
  file: Parameters<typeof versionResource>[0],
  texts: VersionTexts,
  warn: Warn,
): Win32Resource[] {
  if (win32Res) {
    if (win32Icon)
      warn("icon-ignored", `${win32Icon.path}: It is left out, since /win32res replaces all Win32 resources.`);
    return failingAs("unreadable-resource", win32Res.path, () => readResFile(win32Res.bytes));
  }
  const icon = win32Icon ? failingAs("unreadable-icon", win32Icon.path, () => readIcon(win32Icon.bytes)) : [];
  return [...icon, failingAs("bad-value", undefined, () => versionResource(file, texts))];
}

function requireChoice(name: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value))
    throw refusal("bad-value", `"${value}" is not a ${name}.`, `Use one of ${choices.join(", ")}.`);
}
