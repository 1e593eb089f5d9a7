// From al's command line to what the linker takes: values parsed, and files read.

import { existsSync } from "node:fs";
import type { NamedFile } from "../../base/bytes.js";
import { hasCode } from "../../base/errors.js";
import type { Key } from "../../keys/read-key.js";
import { failingAs, type LinkFault, refusal } from "../../linker/messages.js";
import type { KeyPlace, LinkedResource, LinkOptions } from "../../linker/options.js";
import { readWholeFile } from "../../node/built-files.js";
import { SYSTEM } from "../../node/path-syntax.js";
import type { AlLine, AlOption } from "./al-options.js";
import { loadToolKey } from "./keys.js";
import { pathOf, type Word } from "./words.js";

const TARGETS = new Map([
  ["lib", "library"],
  ["win", "winexe"],
]);
const INPUT_OPTIONS: readonly AlOption[] = [
  "embed",
  "link",
  "evidence",
  "template",
  "win32icon",
  "win32res",
  "keyfile",
  "password-file",
];

export class AlRequest {
  /** Every file that may be read, known from the start, since a bug report is written after any failure. */
  readonly inputs: string[];
  /** Modules and linked files that are to be copied, by where they go. */
  readonly copies: (NamedFile & { readonly from: string })[] = [];
  readonly #line: AlLine;

  constructor(line: AlLine) {
    this.#line = line;
    const words = [...line.operands, ...INPUT_OPTIONS.flatMap((name) => line.all(name))];
    this.inputs = words.flatMap(({ text, fields }) => [text, ...fields.slice(0, 1)]).map(pathOf);
    this.inputs.push(...line.responseFiles);
  }

  path(text: string): string {
    return this.#line.has("fullpaths") ? SYSTEM.absolute(pathOf(text)) : pathOf(text);
  }

  async options(): Promise<LinkOptions> {
    const line = this.#line;
    const [out, target] = [line.value("out"), this.#value("target")?.toLowerCase()];
    return {
      out: out === undefined ? "" : this.path(out),
      target: (TARGETS.get(target ?? "") ?? target) as LinkOptions["target"],
      platform: this.#value("platform")?.toLowerCase() as LinkOptions["platform"],
      main: this.#value("main"),
      version: this.#value("version"),
      culture: this.#value("culture"),
      flags: this.#hex("flags"),
      algorithmId: this.#hex("algid"),
      baseAddress: this.#baseAddress(),
      title: line.value("title"),
      description: line.value("description"),
      company: line.value("company"),
      product: line.value("product"),
      productVersion: line.value("productversion"),
      copyright: line.value("copyright"),
      trademark: line.value("trademark"),
      fileVersion: line.value("fileversion"),
      configuration: line.value("configuration"),
      delaySign: line.isOn("delaysign"),
      publicSign: line.isOn("publicsign"),
      modules: await inTurn(line.operands, (word) => this.#module(word)),
      embed: await inTurn(line.all("embed"), (word) => this.#resource(word, false)),
      link: await inTurn(line.all("link"), (word) => this.#resource(word, true)),
      template: await this.#file("template", "bad-template"),
      evidence: await this.#file("evidence", "unreadable-resource"),
      win32Icon: await this.#file("win32icon", "unreadable-icon"),
      win32Res: await this.#file("win32res", "unreadable-resource"),
      key: await this.#key({ keyFile: line.value("keyfile"), keyName: this.#value("keyname") }),
      findKey: async (place) => (await this.#key({ ...place, keyFile: this.#findKeyFile(place.keyFile) })) as Key,
    };
  }

  /** Only the texts that become attributes may be empty. */
  #value(name: AlOption): string | undefined {
    const value = this.#line.value(name);
    if (value === "") throw refusal("no-text", `/${name} needs a value.`, "Give one, or leave the option out.");
    return value;
  }

  #hex(name: AlOption): number | undefined {
    const value = this.#value(name);
    if (value === undefined) return undefined;
    if (/^(0x)?[\da-f]{1,12}$/i.test(value)) return Number.parseInt(value, 16);
    throw refusal("bad-value", `/${name} takes a hex number, and "${value}" is none.`, "Write it as 0x8004 or 8004.");
  }

  /** Visual Studio stores it in decimal. A base address is a multiple of 0x10000, which tells the two apart. */
  #baseAddress(): number | undefined {
    const value = this.#value("baseaddress") ?? "";
    return /^\d+$/.test(value) && Number(value) % 0x10000 === 0 && !value.endsWith("0000")
      ? Number(value)
      : this.#hex("baseaddress");
  }

  #module({ text, fields }: Word): Promise<NamedFile> {
    const [path = "", target, extra] = existsSync(text) ? [text] : fields;
    if (extra !== undefined)
      throw refusal("bad-value", `"${text}" has too many parts.`, "Write <module> or <module>,<copy>.");
    return this.#read(path, "unreadable-module", target);
  }

  async #resource({ text, fields }: Word, isLinked: boolean): Promise<LinkedResource> {
    const [path = "", name, ...rest] = fields;
    const [target, visibility = "", extra] = isLinked ? rest : [undefined, ...rest];
    if (extra !== undefined || !/^(private|public|)$/i.test(visibility)) {
      const usage = isLinked ? "/link:<file>,<name>,<target>,private" : "/embed:<file>,<name>,private";
      throw refusal(
        "bad-value",
        `"${text}" is not a resource.`,
        `Write it as ${usage}, and quote a part that has a comma.`,
      );
    }
    return { ...(await this.#read(path, "unreadable-resource", target)), name, private: /private/i.test(visibility) };
  }

  async #file(name: AlOption, fault: LinkFault): Promise<NamedFile | undefined> {
    const path = this.#line.value(name);
    return path === undefined ? undefined : this.#read(path, fault);
  }

  async #read(typed: string, fault: LinkFault, target?: string): Promise<NamedFile> {
    const from = this.path(typed);
    const bytes = await failingAs(fault, from, () => readWholeFile(from));
    if (target) this.copies.push({ path: this.path(target), bytes, from });
    return { path: target ? this.path(target) : from, bytes };
  }

  #key({ keyFile, keyName }: KeyPlace): Promise<Key | undefined> {
    if (keyFile !== undefined) this.inputs.push(pathOf(keyFile));
    return loadToolKey(keyFile, keyName, this.#line.value("password-file")).catch((error: unknown) =>
      failingAs(hasCode(error, "container-not-found") ? "no-container" : "unreadable-key", undefined, () =>
        Promise.reject(error),
      ),
    );
  }

  /** What a module names is only ever a path. The compilers seek it from the current folder, and then the output's. */
  #findKeyFile(named: string | undefined): string | undefined {
    if (named === undefined) return undefined;
    const outputFolder = SYSTEM.dirname(this.path(this.#line.value("out") ?? ""));
    const [here, there] = [SYSTEM.absolute(pathOf(named)), SYSTEM.absolute(SYSTEM.join(outputFolder, pathOf(named)))];
    return existsSync(here) || !existsSync(there) ? here : there;
  }
}

async function inTurn<T, U>(items: readonly T[], convert: (item: T) => Promise<U>): Promise<U[]> {
  const converted: U[] = [];
  for (const item of items) converted.push(await convert(item));
  return converted;
}
