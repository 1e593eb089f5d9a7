// NuGet itself makes each package, from a folder that holds just its content.
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { ROOT } from "../../test/support/paths.js";
import { dotnet } from "../../test/support/tools.js";

export interface Package {
  readonly id: string;
  readonly description: string;
  /** A page of docs/. */
  readonly readme: string;
  /** More elements for the nuspec. */
  readonly metadata: string;
  fill(content: string): void;
}

export function pack({ id, description, readme, metadata, fill }: Package, out: string): void {
  inScratchFolder((folder) => {
    const content = join(folder, "content");
    mkdirSync(content);
    fill(content);
    copyFileSync(join(ROOT, "LICENSE"), join(content, "LICENSE.txt"));
    copyFileSync(join(ROOT, "docs", readme), join(content, "README.md"));
    // With no list of files, NuGet takes all that lies beside the nuspec.
    writeFileSync(
      join(content, `${id}.nuspec`),
      `<package xmlns="http://schemas.microsoft.com/packaging/2013/05/nuspec.xsd">
        <metadata>
          <id>${id}</id>
          <version>${manifest.version}</version>
          <authors>The strongname authors</authors>
          <description>${description}</description>
          <license type="expression">${manifest.license}</license>
          <readme>README.md</readme>
          <tags>${manifest.keywords.join(" ")}</tags>
          ${metadata}
        </metadata>
      </package>`,
    );
    dotnet(["pack", `${id}.nuspec`, "--output", resolve(out)], { cwd: content });
  });
}

/** Builds a project of packaging/, and leaves nothing beside its source. */
export function compile(project: string, into: string): void {
  const settings = [`-p:Version=${manifest.version}`, "-p:DebugType=none"];
  inScratchFolder((artifacts) =>
    dotnet([
      "build",
      join(ROOT, "packaging", project),
      "-c",
      "Release",
      "--artifacts-path",
      artifacts,
      "-o",
      into,
      ...settings,
    ]),
  );
}

export function writeText(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function inScratchFolder(work: (folder: string) => void): void {
  const folder = mkdtempSync(join(tmpdir(), "sn-pack-"));
  try {
    work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
