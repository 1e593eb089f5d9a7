// The Assembly Linker: one file with a manifest, for modules and resources that a compiler did not put together.
import { type NamedFile, requireFile } from "../base/bytes.js";
import { hasCode, requireList, StrongNameError } from "../base/errors.js";
import type { NumberedWarning } from "../base/numbered.js";
import { AssemblyBuilder } from "../metadata/builder.js";
import { CoreLibrary } from "../metadata/references.js";
import { finishAssembly, type NewManifest, publicKeyOf } from "../strong-name/new-assembly.js";
import { addParkedAttributes, addTextAttributes } from "./attributes.js";
import { Contents } from "./contents.js";
import { addEntryPoint } from "./entry-point.js";
import { ExportedTypes } from "./exported-types.js";
import { manifestOf, outputName } from "./identity.js";
import { imageOf, win32ResourcesOf } from "./image.js";
import { failingAs, refusal, type Warn, warning } from "./messages.js";
import { parkedAttributes } from "./module-attributes.js";
import { ModuleReferences } from "./module-references.js";
import { reading, readModules, type SourceModule } from "./modules.js";
import { namingOf, requireSignedReferences } from "./naming.js";
import type { LinkOptions, LinkResult } from "./options.js";
import { readTemplate, settle } from "./settings.js";

const POLICY_NAME = /^policy\.(\d+\.\d+)\.(.+)$/i;

/** What `sn al` does, on bytes. An error's `id` is al.exe's number for it. */
export async function linkAssembly(options: LinkOptions): Promise<LinkResult> {
  const warnings: NumberedWarning[] = [];
  return { assembly: await link(options, (fault, message) => warnings.push(warning(fault, message))), warnings };
}

/** @internal Warnings come as they are found, since one may explain the error that follows. */
export async function link(options: LinkOptions, warn: Warn): Promise<Uint8Array> {
  requireFiles(options);
  const fileName = outputName(options.out);
  const image = imageOf(options);
  const modules = readModules(options.modules ?? [], image.platform, warn);
  if (modules.length === 0 && !options.embed?.length && !options.link?.length)
    throw refusal("no-source", "There is nothing to link.", "Name a module, or add /embed or /link.");

  const parked = parkedAttributes(modules);
  const template = options.template && readTemplate(options.template);
  const settings = settle(options, parked, template, warn);
  const manifest = manifestOf(fileName, settings);
  if (image.target !== "library" && manifest.culture !== "neutral")
    throw refusal("program-with-culture", "A program cannot have a culture.", "Put its translations in satellites.");
  const naming = await namingOf(options, settings, warn);
  const token = publicKeyOf(naming)?.token ?? null;

  const builder = new AssemblyBuilder(fileName);
  addTextAttributes(builder, new CoreLibrary(builder), settings);
  const references = await addContents(
    builder,
    new Contents(builder, fileName, manifest.algorithmId),
    modules,
    options,
  );
  if (token) requireSignedReferences(references);
  addParkedAttributes(builder, references, parked);
  const entryPoint = options.main === undefined ? undefined : addEntryPoint(builder, references, options.main);
  const file = { name: fileName, version: manifest.version, isLibrary: image.target === "library" };
  const win32Resources = win32ResourcesOf(options, file, settings, warn);

  if (template && template.token !== token) {
    const tokens = `Its token is ${template.token}, and that of ${fileName} is ${token}`;
    warn(
      "template-token",
      `${options.template?.path}: ${tokens}, so the runtime will not pair them. Use the same key.`,
    );
  }
  await checkPolicy(options.out, manifest, token, [...modules, ...(options.link ?? [])], warn);
  return finish(() => finishAssembly(builder, manifest, { ...image, entryPoint, win32Resources }, naming));
}

function requireFiles({ modules = [], embed = [], link: linked = [], ...rest }: LinkOptions): void {
  const lists = Object.entries({ modules, embed, link: linked }).flatMap(([name, list]) => requireList(name, list));
  for (const file of [...lists, rest.template, rest.evidence, rest.win32Icon, rest.win32Res])
    if (file !== undefined) requireFile(file);
}

async function addContents(
  builder: AssemblyBuilder,
  contents: Contents,
  modules: readonly SourceModule[],
  options: LinkOptions,
): Promise<ModuleReferences[]> {
  const exported = new ExportedTypes(builder);
  const all: ModuleReferences[] = [];
  for (const module of modules) {
    const file = await contents.addModule(module);
    reading(module, () => {
      const references = new ModuleReferences(builder, module);
      exported.addPublic(references, file);
      exported.addForwarded(references);
      contents.addResourcesOf(module, file);
      all.push(references);
    });
  }
  for (const resource of options.embed ?? []) contents.embed(resource);
  for (const resource of options.link ?? []) await contents.link(resource);
  if (options.evidence) contents.embedEvidence(options.evidence);
  return all;
}

async function checkPolicy(
  out: string,
  manifest: NewManifest,
  token: string | null,
  files: readonly NamedFile[],
  warn: Warn,
): Promise<void> {
  const [, version, name] = POLICY_NAME.exec(manifest.name) ?? [];
  if (!version || !name) return;
  const { policyFlaw } = await import("./policy.js");
  const flaw = policyFlaw({ name, version: `${version}.0.0`, culture: manifest.culture, token }, files);
  if (flaw) warn("idle-policy", `${out}: This publisher policy will have no effect. ${flaw}`);
}

/** Only now does it show that the parts do not fit in one file. */
function finish(write: () => Promise<Uint8Array>): Promise<Uint8Array> {
  return write().catch((error: unknown) =>
    failingAs(hasCode(error, "invalid-argument") ? "cannot-write" : "signing-failed", undefined, () =>
      Promise.reject(withLinkersFix(error)),
    ),
  );
}

/** The signer's advice is to try the other pair, and here neither of an enhanced name's two will do alone. */
function withLinkersFix(error: unknown): unknown {
  if (!hasCode(error, "key-mismatch", "bad-counter-signature")) return error;
  const fix =
    "For an enhanced name, link with the identity key and /delaysign, then run sn -R with the signature pair.";
  return new StrongNameError(error.code, error.reason, fix);
}
