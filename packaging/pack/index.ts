// npm run pack:nuget [-- RID…]
import { join } from "node:path";
import { ROOT } from "../../test/support/paths.js";
import { BUILD_PACKAGE } from "./build-package.js";
import { RUNTIMES, type Runtime } from "./node-builds.js";
import { pack } from "./nuget.js";
import { runtimePackage, TOOL_PACKAGE } from "./tool-packages.js";

const given = process.argv.slice(2) as Runtime[];
const unknown = given.find((runtime) => !RUNTIMES.includes(runtime));
if (unknown !== undefined) {
  console.error(`"${unknown}" is not a runtime of the tool. Name any of ${RUNTIMES.join(", ")}, or none for all.`);
  process.exit(2);
}
for (const each of [BUILD_PACKAGE, TOOL_PACKAGE, ...(given.length > 0 ? given : RUNTIMES).map(runtimePackage)]) {
  pack(each, join(ROOT, "dist/nuget"));
  console.log(`Packed ${each.id} into dist/nuget`);
}
