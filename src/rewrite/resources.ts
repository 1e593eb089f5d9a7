import { type ByteSource, joined } from "../base/byte-source.js";
import { uint32s } from "../base/bytes.js";
import { cannotRewrite } from "../base/errors.js";
import { padding, type Region } from "../base/region.js";
import { readResources } from "../metadata/manifest.js";
import type { Module } from "../metadata/module.js";
import { mendBaml } from "./baml.js";
import { type Mending, mendText, warnOfNamesIn } from "./mending.js";
import { mayNameRenamed } from "./name-search.js";
import { isResourcesFile, mendResourcesFile } from "./resources-file.js";

/** All the embedded resources, or undefined if none of them changes. */
export function mendResources(module: Module, mending: Mending): ByteSource | undefined {
  const embedded = readResources(module).flatMap(({ row, content }) => (content ? { row, content } : []));
  const total = embedded.reduce((size, { content }) => size + content.size, 0);
  if (total > module.image.source.size) throw cannotRewrite("Its resources overlap.");
  const mended = embedded.map(({ content }) => mendResource(content, mending));
  if (mended.every((content) => content === undefined)) return undefined;

  let offset = 0;
  return joined(
    embedded.map(({ row, content }, index) => {
      const body = mended[index] ?? content;
      const stored = joined([uint32s(body.size), body, padding(4 + body.size, 8)]);
      mending.editor.set("ManifestResource", row, "Offset", offset);
      offset += stored.size;
      return stored;
    }),
  );
}

function mendResource(content: Region, mending: Mending): ByteSource | undefined {
  if (!mayNameRenamed(content, mending.renames)) return undefined;
  if (!isResourcesFile(content)) return void warnOfNamesIn(mending, content.name, content);
  return mendResourcesFile(content, {
    typeName: (name) => mendText(mending, "resource-type", content.name, name),
    stream: (entry, stream) =>
      /\.baml$/i.test(entry) && mayNameRenamed(stream, mending.renames)
        ? mendBaml(stream, (name) => mendText(mending, "baml", stream.name, name))
        : undefined,
    kept: (entry, value) => warnOfNamesIn(mending, `${entry} in ${content.name}`, value),
  });
}
