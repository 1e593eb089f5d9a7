// Programs for the .NET Framework that the real SDK builds from real packages. A benchmark uses one, hence the types.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dotnet } from "./tools.js";

export interface FrameworkApp {
  readonly packages: Readonly<Record<string, string>>;
  /** Prints "ran", by way of its packages. */
  readonly source: string;
}

/** About 60 assemblies, from several generations of Microsoft's libraries. */
export const SERVICE: FrameworkApp = {
  packages: {
    "Azure.Storage.Blobs": "12.19.1",
    "Azure.Storage.Queues": "12.17.1",
    Dapper: "2.1.66",
    "Microsoft.Extensions.Hosting": "8.0.1",
    "Microsoft.Extensions.Http": "6.0.0",
    "Newtonsoft.Json": "13.0.3",
    "Newtonsoft.Json.Bson": "1.0.2",
    "Polly.Core": "8.4.2",
    Serilog: "4.2.0",
    "Serilog.Extensions.Hosting": "7.0.0",
    "Serilog.Formatting.Compact": "2.0.0",
    "Serilog.Sinks.Console": "5.0.1",
    "Serilog.Sinks.File": "5.0.0",
    "System.Text.Json": "9.0.0",
  },
  source: `
    using System;
    using Microsoft.Extensions.DependencyInjection;
    using Microsoft.Extensions.Hosting;
    using Serilog;
    using Serilog.Formatting.Compact;

    class App {
      static void Main() {
        var builder = Host.CreateDefaultBuilder(new[] { "--hostBuilder:reloadConfigOnChange=false" })
          .UseSerilog((context, log) => log.MinimumLevel.Fatal().WriteTo.Console(new CompactJsonFormatter()))
          .ConfigureServices(services => services.AddHttpClient());
        using (var host = builder.Build()) {
          host.Services.GetRequiredService<System.Net.Http.IHttpClientFactory>();
          GC.KeepAlive(new object[] {
            new Azure.Storage.Queues.QueueClientOptions(), new Dapper.DynamicParameters(),
            new Newtonsoft.Json.Bson.BsonDataWriter(System.IO.Stream.Null), RollingInterval.Day });
          var blob = new Azure.Storage.Blobs.BlobUriBuilder(new Uri("https://example.invalid/box/ran"));
          var json = Polly.ResiliencePipeline.Empty.Execute(() => System.Text.Json.JsonSerializer.Serialize(blob.BlobName));
          Console.Write(Newtonsoft.Json.JsonConvert.DeserializeObject<string>(json));
        }
      }
    }`,
};

/** The classic: a library that was built against Newtonsoft.Json 6, beside version 13. */
export const WEB_CLIENT: FrameworkApp = {
  packages: { "Microsoft.AspNet.WebApi.Client": "5.2.9", "Newtonsoft.Json": "13.0.3" },
  source: `
    class App {
      static void Main() {
        var settings = new System.Net.Http.Formatting.JsonMediaTypeFormatter().SerializerSettings;
        System.Console.Write(Newtonsoft.Json.JsonConvert.DeserializeObject<string>("'ran'", settings));
      }
    }`,
};

/** dotnet/sdk#25974: the SDK writes no redirect for what only the implementation of System.Memory asks for. */
export const MISSED_REDIRECT: FrameworkApp = {
  packages: { "System.Memory": "4.5.1", "System.Runtime.CompilerServices.Unsafe": "4.5.2" },
  source: `
    using System;

    class App {
      static void Main() => Console.Write("it ran".AsSpan().Slice(3).ToString());
    }`,
};

/** Builds `App.exe` in the folder's `out`, and returns its path. */
export function buildFrameworkApp(folder: string, { packages, source }: FrameworkApp): string {
  const references = Object.entries(packages).map(
    ([name, version]) => `<PackageReference Include="${name}" Version="${version}" />`,
  );
  const project = join(folder, "App");
  mkdirSync(project, { recursive: true });
  writeFileSync(join(project, "App.cs"), source);
  writeFileSync(
    join(project, "App.csproj"),
    `<Project Sdk="Microsoft.NET.Sdk">
      <PropertyGroup><TargetFramework>net472</TargetFramework><OutputType>Exe</OutputType></PropertyGroup>
      <ItemGroup><Reference Include="System.Net.Http" />${references.join("")}</ItemGroup>
    </Project>`,
  );
  dotnet(["build", "App", "-o", "out"], { cwd: folder });
  return join(folder, "out/App.exe");
}
