import type { Platform } from "../../sets/file-set.js";
import { letSignalsIn } from "../atomic-write.js";
import { diskTree } from "../file-source.js";

export const DISK: Platform = {
  tree: diskTree,
  loadCodec: async (inBackground) =>
    (await import("../zlib-codec.js"))[inBackground ? "threadedZlibCodec" : "zlibCodec"],
  pause: letSignalsIn,
};
