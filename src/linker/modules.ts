// The modules that an assembly is linked from.

import { sourceOf } from "../base/byte-source.js";
import type { NamedFile } from "../base/bytes.js";
import { equalBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { fileNameOf, sameText } from "../base/text.js";
import { type Module, readModule } from "../metadata/module.js";
import { HEADER_FIELDS, IS_DLL } from "../pe/image.js";
import { isAnyCpu, PLATFORMS, type Platform, platformOf } from "../pe/platform.js";
import { failingAs, refusal, type Warn } from "./messages.js";

export interface SourceModule extends Module, NamedFile {
  readonly name: string;
}

export function readModules(files: readonly NamedFile[], platform: Platform, warn: Warn): SourceModule[] {
  const modules: SourceModule[] = [];
  for (const file of files) {
    const { path, bytes } = file;
    const module = { ...file, name: fileNameOf(path), ...failingAs("unreadable-module", path, () => managed(bytes)) };
    if (module.metadata.tables.Assembly.rowCount > 0) {
      warn("assembly-as-source", `${path}: It is an assembly, so it is left out. Compile it with /target:module.`);
    } else if (modules.some((other) => sameText(other.name, module.name) && equalBytes(other.bytes, bytes))) {
      warn("module-repeated", `${path}: The module is named twice, and is linked once.`);
    } else {
      reading(module, () => requireLinkable(module, platform));
      modules.push(module);
    }
  }
  return modules;
}

/** Metadata is read lazily, so damage may show at any time. */
export function reading<T>({ path }: SourceModule, work: () => T): T {
  return failingAs("unreadable-module", path, work);
}

function managed(bytes: Uint8Array): Module {
  const module = readModule(sourceOf(bytes));
  if (module) return module;
  throw new StrongNameError("malformed", "It is a native file, and not a module.", "Add it with /link.");
}

function requireLinkable({ path, name, image, cliHeader, metadata }: SourceModule, platform: Platform): void {
  if (!(image.ntHeaders.u16(HEADER_FIELDS.characteristics) & IS_DLL))
    throw refusal("program-as-module", "A program cannot be a module.", "Compile it with /target:module.", path);

  const storedName = metadata.string(metadata.tables.Module.cell(1, "Name"));
  if (!sameText(storedName, name)) {
    const reason = `It was compiled as ${storedName}, and the runtime seeks it by that name.`;
    throw refusal("module-renamed", reason, "Give the file that name, or compile it again.", path);
  }

  if (isAnyCpu(image, cliHeader)) return;
  const reason = `The module is for ${platformOf(image, cliHeader)}, and the assembly for ${platform}.`;
  const fix = "Set /platform to the module's, or compile the module for anycpu.";
  if (platform.startsWith("anycpu")) throw refusal("module-not-agnostic", reason, fix, path);
  if (image.ntHeaders.u16(HEADER_FIELDS.machine) !== PLATFORMS[platform].machine)
    throw refusal("other-processor", reason, fix, path);
}
