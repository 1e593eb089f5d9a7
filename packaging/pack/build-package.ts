import { cpSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../test/support/paths.js";
import { copyCommand, libraryNotices } from "./command.js";
import { compile, type Package, writeText } from "./nuget.js";

export const BUILD_PACKAGE: Package = {
  id: "StrongName.Build",
  description:
    "Finishes and checks strong names in MSBuild, gives them to unsigned references, and imports COM type libraries on any system.",
  readme: "msbuild.md",
  metadata: "<developmentDependency>true</developmentDependency>",
  fill(content) {
    const source = join(ROOT, "packaging/build");
    for (const name of ["build", "buildMultiTargeting"])
      cpSync(join(source, name), join(content, name), { recursive: true });
    compile("build/tasks", join(content, "tasks"));
    copyCommand(join(content, "sn"));
    cpSync(join(source, "start.cjs"), join(content, "sn/start.cjs"));
    writeText(join(content, "THIRD-PARTY-NOTICES.txt"), libraryNotices());
  },
};
