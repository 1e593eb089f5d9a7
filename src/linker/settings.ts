// An option wins over a module's attribute, and both win over the template.

import { sourceOf } from "../base/byte-source.js";
import type { NamedFile } from "../base/bytes.js";
import { assemblyAttributeTexts, attributeArguments } from "../metadata/attributes.js";
import type { BlobReader } from "../metadata/blob-reader.js";
import { identityToken, readAssembly } from "../strong-name/assembly.js";
import { failingAs, refusal, type Warn } from "./messages.js";
import type { ParkedAttribute } from "./module-attributes.js";
import { reading } from "./modules.js";
import type { KeyPlace, LinkOptions, LinkSettings } from "./options.js";

export type Settings = LinkSettings & KeyPlace;

/** The settings that become attributes, in al.exe's order. */
export const TEXT_ATTRIBUTES = {
  title: "Title",
  description: "Description",
  company: "Company",
  product: "Product",
  productVersion: "InformationalVersion",
  copyright: "Copyright",
  trademark: "Trademark",
  fileVersion: "FileVersion",
  configuration: "Configuration",
} as const;

const ATTRIBUTES: Record<keyof Settings, string> = {
  ...TEXT_ATTRIBUTES,
  version: "Version",
  culture: "Culture",
  flags: "Flags",
  algorithmId: "AlgorithmId",
  delaySign: "DelaySign",
  keyFile: "KeyFile",
  keyName: "KeyName",
};
const SETTINGS = new Map(
  Object.entries(ATTRIBUTES).map(([name, stem]) => [attributeName(stem), name as keyof Settings]),
);
/** These flags together mark a reference assembly, which the runtime will not load. */
const NO_PLATFORM = 0x70;

export function attributeName(stem: string): string {
  return `System.Reflection.Assembly${stem}Attribute`;
}

export function isSetting({ type = "" }: ParkedAttribute): boolean {
  return SETTINGS.has(type);
}

export function readTemplate({ path, bytes }: NamedFile): Settings & { token: string | null } {
  return failingAs("bad-template", path, () => {
    const template = readAssembly(sourceOf(bytes));
    if (typeof template === "string") {
      const reason = `It is ${template === "module" ? "a module" : "a native file"}, and a template must be an assembly.`;
      throw refusal("bad-template", reason, "Name the assembly that the satellite is for.", path);
    }
    const texts = Object.entries(TEXT_ATTRIBUTES)
      .filter(([name]) => name !== "configuration")
      .map(([name, stem]) => [name, assemblyAttributeTexts(template.metadata, attributeName(stem))[0]]);
    const flags = template.metadata.tables.Assembly.cell(1, "Flags");
    return {
      ...Object.fromEntries(texts),
      version: template.definition.version,
      flags: (flags & NO_PLATFORM) === NO_PLATFORM ? flags & ~NO_PLATFORM : flags,
      token: identityToken(template),
    };
  });
}

export function settle(
  options: LinkOptions,
  attributes: readonly ParkedAttribute[],
  template: Settings | undefined,
  warn: Warn,
): Settings {
  const given: Settings = options;
  const settings: Record<string, unknown> = {};
  for (const { module, row, type = "" } of attributes) {
    const name = SETTINGS.get(type);
    if (!name) continue;
    const value = reading(module, () => readSetting(name, attributeArguments(module.metadata, row)));
    const isKey = name === "keyFile" || name === "keyName";
    if (isKey ? options.key : given[name] !== undefined && given[name] !== value)
      warn("overridden", `${module.path}: An option overrides its ${type}.`);
    settings[name] = value;
  }
  for (const name of SETTINGS.values()) settings[name] = given[name] ?? settings[name] ?? template?.[name];
  return settings;
}

function readSetting(name: keyof Settings, reader: BlobReader): string | number | boolean {
  if (name === "flags" || name === "algorithmId") return reader.u32();
  return name === "delaySign" ? reader.u8() !== 0 : (reader.string() ?? "");
}
