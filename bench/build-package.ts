import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeText } from "../packaging/pack/nuget.js";
import { BUILD_REFERENCE, localFeed } from "../test/support/local-feed.js";
import { dotnet } from "../test/support/tools.js";
import { KEY } from "./assemblies.js";
import { execute, median, milliseconds, report, SN } from "./measure.js";

const ROUNDS = 31;
const MOST_SCRIPTS = 5;

/** A delay-signed library is built with the package and without it. */
export async function buildPackage(folder: string): Promise<void> {
  const feed = localFeed(folder);
  const env = { NUGET_PACKAGES: feed.cache, SIGNING_KEY: readFileSync(KEY, "base64"), NODE_EXTRA_CA_CERTS: undefined };
  const project = (name: string, reference: string) => {
    const cwd = join(folder, name);
    writeText(join(cwd, "Lib.cs"), "public class Lib {}");
    writeText(
      join(cwd, "Lib.csproj"),
      `<Project Sdk="Microsoft.NET.Sdk">
        <PropertyGroup>
          <TargetFramework>net10.0</TargetFramework><SignAssembly>true</SignAssembly><DelaySign>true</DelaySign>
          <AssemblyOriginatorKeyFile>${resolve(KEY)}</AssemblyOriginatorKeyFile><StrongNameKey>env:SIGNING_KEY</StrongNameKey>
        </PropertyGroup>
        <ItemGroup>${reference}</ItemGroup>
      </Project>`,
    );
    dotnet(["build"], { cwd, env: { ...env, SIGNING_KEY: "" } });
    const assembly = join(cwd, "obj/Debug/net10.0/Lib.dll");
    const unfinished = readFileSync(assembly);
    const build = (more = {}): string => dotnet(["msbuild"], { cwd, env: { ...env, ...more } });
    return {
      build,
      /** The compiler's own time varies by more than all that is measured here, so its output is put back instead. */
      buildAfterCompiler(more = {}): void {
        writeFileSync(assembly, unfinished);
        build(more);
      },
    };
  };
  const [ours, bare] = [project("with", BUILD_REFERENCE), project("without", "")];

  const script = join(folder, "empty.cjs");
  writeFileSync(script, "");
  const empty = (): void => execute([process.execPath, script]);
  const added = (work: string, step: keyof typeof ours, atMost?: number): void => {
    // All three run in each round, so that they meet the same noise.
    const rounds = Array.from({ length: ROUNDS }, () => ({
      more: milliseconds(ours[step]) - milliseconds(bare[step]),
      node: milliseconds(empty),
    }));
    const [more, node] = [median(rounds.map((round) => round.more)), median(rounds.map((round) => round.node))];
    const figure = `adds ${(more / node).toFixed(2)} x an empty Node script (${more.toFixed(0)} and ${node.toFixed(0)} ms)`;
    report(work, figure, atMost === undefined ? "" : `at most ${atMost}`, more / node <= (atMost ?? 0));
  };
  added("StrongName.Build, a build that signs", "buildAfterCompiler", MOST_SCRIPTS);
  execute([...SN, "verify", join(folder, "with/bin")]);
  added("StrongName.Build, nothing to do", "build");

  const count = (work: string, expected: number, build: () => unknown): void => {
    build();
    const { length } = feed.started();
    report(work, `starts sn ${length} times`, `${expected}`, length === expected);
  };
  count("StrongName.Build, nothing to do", 0, () => ours.build(feed.env));
  count("StrongName.Build, a fork's build", 0, () => ours.buildAfterCompiler({ ...feed.env, SIGNING_KEY: "" }));
  count("StrongName.Build, the next build with the key", 1, () => ours.build(feed.env));
}
