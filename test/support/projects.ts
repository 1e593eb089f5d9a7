import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./paths.js";
import { dotnet } from "./tools.js";

export const SAMPLE_SOURCE = readFileSync(join(ROOT, "test/fixtures/source/Sample.cs"), "utf8");

export function projectFile(properties, body = "") {
  const target = properties.TargetFrameworks ? {} : { TargetFramework: "net10.0" };
  const lines = Object.entries({ ...target, ...properties }).map(([name, value]) => `<${name}>${value}</${name}>`);
  return `<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup>${lines.join("")}</PropertyGroup>${body}</Project>`;
}

/** Runs `dotnet build` on the sample in the sandbox, and returns the assembly's name there. */
export function buildSample(box, properties, body = "") {
  box.write("Sample.cs", SAMPLE_SOURCE);
  box.write("Sample.csproj", projectFile({ GenerateAssemblyInfo: false, SignAssembly: true, ...properties }, body));
  dotnet(["build", "Sample.csproj", "-o", "out", "--no-incremental"], { cwd: box.folder });
  return "out/Sample.dll";
}
