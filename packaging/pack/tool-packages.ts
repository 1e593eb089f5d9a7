// The SDK installs a small package that names one for each runtime, and then the one for its own.
import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { ROOT } from "../../test/support/paths.js";
import { copyCommand, libraryNotices, notice } from "./command.js";
import { NODE_VERSION, nodeLicence, nodeProgram, RUNTIMES, type Runtime } from "./node-builds.js";
import { compile, type Package, writeText } from "./nuget.js";

const ID = "StrongName.Tool";
const COMMON = {
  description:
    "sn, a strong-name and signing toolkit for .NET assemblies and a drop-in for sn.exe. It brings its own Node.",
  readme: "dotnet-tool.md",
};

export const TOOL_PACKAGE: Package = {
  ...COMMON,
  id: ID,
  metadata: packageType("DotnetTool"),
  fill(content) {
    const list = RUNTIMES.map(
      (runtime) => `<RuntimeIdentifierPackage RuntimeIdentifier="${runtime}" Id="${ID}.${runtime}" />`,
    );
    writeSettings(
      join(content, "tools/net10.0/any"),
      "",
      `<RuntimeIdentifierPackages>${list.join("")}</RuntimeIdentifierPackages>`,
    );
  },
};

export function runtimePackage(runtime: Runtime): Package {
  return {
    ...COMMON,
    id: `${ID}.${runtime}`,
    metadata: packageType("DotnetToolRidPackage"),
    fill(content) {
      const folder = join(content, "tools/net10.0", runtime);
      const node = nodeProgram(runtime);
      copyCommand(folder);
      cpSync(node, join(folder, basename(node)));
      if (runtime === "win-x64") {
        compile("tool/windows", folder);
        writeSettings(folder, 'EntryPoint="sn.dll" Runner="dotnet"');
      } else {
        cpSync(join(ROOT, "packaging/tool/sn.sh"), join(folder, "sn"));
        writeSettings(folder, 'EntryPoint="sn" Runner="executable"');
      }
      writeText(
        join(content, "THIRD-PARTY-NOTICES.txt"),
        notice(`Node.js ${NODE_VERSION}`, nodeLicence()) + libraryNotices(),
      );
    },
  };
}

function packageType(name: string): string {
  return `<packageTypes><packageType name="${name}" /></packageTypes>`;
}

function writeSettings(folder: string, entry: string, more = ""): void {
  const settings = `<DotNetCliTool Version="2"><Commands><Command Name="sn" ${entry} /></Commands>${more}</DotNetCliTool>\n`;
  writeText(join(folder, "DotnetToolSettings.xml"), settings);
}
