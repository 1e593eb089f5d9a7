// The manifest's files and resources.

import { sourceOf } from "../base/byte-source.js";
import type { NamedFile } from "../base/bytes.js";
import { fileNameOf, isPlainFileName, sameText } from "../base/text.js";
import type { AssemblyBuilder } from "../metadata/builder.js";
import { CONTAINS_NO_METADATA, RESOURCE_FLAGS } from "../metadata/manifest.js";
import type { Token } from "../metadata/tokens.js";
import { hashWith } from "../strong-name/member-files.js";
import { refusal } from "./messages.js";
import type { SourceModule } from "./modules.js";
import type { LinkedResource } from "./options.js";

const EVIDENCE = "Security.Evidence";

export class Contents {
  readonly #builder: AssemblyBuilder;
  readonly #outputName: string;
  readonly #algorithmId: number;
  /** The path behind each name. Files are compared without regard to case, and resources with. */
  readonly #files = new Map<string, string>();
  readonly #resources = new Map<string, string>();

  constructor(builder: AssemblyBuilder, outputName: string, algorithmId: number) {
    this.#builder = builder;
    this.#outputName = outputName;
    this.#algorithmId = algorithmId;
  }

  addModule(module: SourceModule): Promise<Token<"File">> {
    return this.#addFile(module, 0);
  }

  /** The runtime finds a module's resources only through the manifest. */
  addResourcesOf({ path, metadata }: SourceModule, file: Token<"File">): void {
    for (const { Offset, Flags, Name, Implementation } of metadata.tables.ManifestResource.map((row) => row)) {
      if (Implementation !== 0) continue;
      const name = this.#claim(metadata.string(Name), path);
      this.#builder.add("ManifestResource", { Offset, Flags, Name: name, Implementation: file });
    }
  }

  embed(resource: LinkedResource): void {
    this.#builder.add("ManifestResource", {
      ...this.#columns(resource),
      Offset: this.#builder.embed(sourceOf(resource.bytes)),
    });
  }

  embedEvidence(file: NamedFile): void {
    const Offset = this.#builder.embed(sourceOf(file.bytes));
    this.#builder.add("ManifestResource", {
      Offset,
      Flags: RESOURCE_FLAGS.private,
      Name: this.#claim(EVIDENCE, file.path),
    });
  }

  async link(resource: LinkedResource): Promise<void> {
    const Implementation = await this.#addFile(resource, CONTAINS_NO_METADATA);
    this.#builder.add("ManifestResource", { ...this.#columns(resource), Implementation });
  }

  #columns({ path, name: given, private: isPrivate }: LinkedResource): { Flags: number; Name: string } {
    const name = given || fileNameOf(path);
    if (name === "" || name.includes("\0"))
      throw refusal("bad-value", "The resource's name is empty or holds a NUL.", "Give it another.", path);
    if (name === EVIDENCE)
      throw refusal("resource-repeated", `The name ${EVIDENCE} is reserved.`, "Add the file with /evidence.", path);
    return { Flags: RESOURCE_FLAGS[isPrivate ? "private" : "public"], Name: this.#claim(name, path) };
  }

  #claim(name: string, path: string): string {
    const other = this.#resources.get(name);
    if (other !== undefined)
      throw refusal(
        "resource-repeated",
        `The resource ${name} comes from ${other} already.`,
        "Give one another name.",
        path,
      );
    this.#resources.set(name, path);
    return name;
  }

  async #addFile({ path, bytes }: NamedFile, Flags: number): Promise<Token<"File">> {
    const Name = fileNameOf(path);
    const other = this.#files.get(Name.toLowerCase());
    const fix = "All of an assembly's files lie in one folder, so rename one.";
    if (!isPlainFileName(Name))
      throw refusal("bad-value", "No file of an assembly can have this name.", "Rename it.", path);
    if (sameText(Name, this.#outputName)) throw refusal("output-is-source", "It has the output's name.", fix, path);
    if (other !== undefined) throw refusal("file-repeated", `It has the same name as ${other}.`, fix, path);
    this.#files.set(Name.toLowerCase(), path);
    return this.#builder.add("File", { Flags, Name, HashValue: await hashWith(this.#algorithmId, sourceOf(bytes)) });
  }
}
