// StrongName.Build as this checkout packs it, in a package cache of its own. A benchmark uses it too, hence the types.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { BUILD_PACKAGE } from "../../packaging/pack/build-package.js";
import { pack, writeText } from "../../packaging/pack/nuget.js";
import { dotnet } from "./tools.js";

export const BUILD_REFERENCE = `<PackageReference Include="StrongName.Build" Version="${manifest.version}" PrivateAssets="all" />`;

export interface LocalFeed {
  readonly feed: string;
  readonly cache: string;
  /** With that cache, and a Node that notes each start and takes a flag from OLD_NODE. */
  readonly env: Record<string, string>;
  /** The verb of each sn that has started since the last call. */
  started(): string[];
}

export function localFeed(folder: string): LocalFeed {
  const [feed, cache, log] = [join(folder, "feed"), join(folder, "package cache"), join(folder, "started")];
  pack(BUILD_PACKAGE, feed);
  // Once it is in the cache, no later restore asks another source for a package of that name.
  writeText(
    join(folder, "first/First.csproj"),
    `<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
      <ItemGroup>${BUILD_REFERENCE}</ItemGroup></Project>`,
  );
  dotnet(["restore", join(folder, "first"), "--source", feed, "--packages", cache]);
  writeFileSync(join(folder, "node"), `#!/bin/sh\necho "$2" >> '${log}'\nexec '${process.execPath}' $OLD_NODE "$@"\n`, {
    mode: 0o755,
  });
  return {
    feed,
    cache,
    env: { NUGET_PACKAGES: cache, PATH: folder + delimiter + process.env.PATH },
    started() {
      const verbs = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : [];
      rmSync(log, { force: true });
      return verbs.sort();
    },
  };
}
