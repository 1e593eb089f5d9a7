// What --add has rewritten, on Microsoft's own runtime for Windows, under Wine. That runtime checks no signature.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TOKEN } from "../support/fixtures.js";
import { projectFile } from "../support/projects.js";
import { signingSandbox } from "../support/sandbox.js";
import { dotnet, packageFolder } from "../support/tools.js";
import { useWine } from "../support/wine.js";

const onWindows = useWine();
const PUBLISH = ["publish", "App", "-r", "win-x64", "--self-contained", "-o", "out"];
const PRINT_TOKEN = `static class Tokens { public static string Of(object value) =>
  System.Convert.ToHexStringLower(value.GetType().Assembly.GetName().GetPublicKeyToken()); }`;

test("a WPF program shows its library's control", () => {
  const wpf = { TargetFramework: "net10.0-windows", UseWPF: true, EnableWindowsTargeting: true };
  const xaml =
    'xmlns="http://schemas.microsoft.com/winfx/2006/xaml/presentation" xmlns:x="http://schemas.microsoft.com/winfx/2006/xaml"';
  const box = signingSandbox(undefined, {
    "Lib/Lib.csproj": projectFile(wpf),
    "Lib/Badge.xaml": `<UserControl x:Class="Lib.Badge" ${xaml}><TextBlock x:Name="Label" Text="shown" /></UserControl>`,
    "Lib/Badge.cs":
      "namespace Lib; public partial class Badge { public Badge() => InitializeComponent(); public string Text => Label.Text; }",
    "App/App.csproj": projectFile(
      { ...wpf, OutputType: "Exe" },
      '<ItemGroup><ProjectReference Include="../Lib/Lib.csproj" /></ItemGroup>',
    ),
    "App/Shell.xaml": `<Window x:Class="App.Shell" ${xaml} xmlns:lib="clr-namespace:Lib;assembly=Lib"><lib:Badge x:Name="Badge" /></Window>`,
    "App/Shell.cs": `namespace App; ${PRINT_TOKEN} public partial class Shell { [System.STAThread] static void Main() {
      var shell = new Shell();
      shell.InitializeComponent();
      shell.ContentRendered += (_, _) => { System.Console.Write($"{shell.Badge.Text} {Tokens.Of(shell)} {Tokens.Of(shell.Badge)}"); shell.Close(); };
      new System.Windows.Application().Run(shell);
    } }`,
  });
  dotnet(PUBLISH, { cwd: box.folder });
  const { files } = box.json("sign", "out/App.dll", "out/Lib.dll", "--add", "--key", "key.snk");
  expect(files[0].changes.map(({ code }) => code)).toContain("baml");

  // WPF cannot draw any text without Arial.
  onWindows(box).wine(
    "reg",
    "add",
    "HKCU\\Software\\Wine\\Fonts\\Replacements",
    "/v",
    "Arial",
    "/d",
    "DejaVu Sans",
    "/f",
  );
  expect(box.wineOnDisplay("out/App.exe")).toMatchObject({ status: 0, stdout: `shown ${TOKEN} ${TOKEN}` });
});

test("a C++/CLI library runs its native code", () => {
  const library = join(packageFolder("SharpSvn"), "runtimes/win-x64/lib/net6.0");
  const box = signingSandbox(undefined, {
    "App/App.csproj": projectFile(
      { OutputType: "Exe" },
      `<ItemGroup><Reference Include="${library}/SharpSvn.dll" /></ItemGroup>`,
    ),
    "App/App.cs": `using var client = new SharpSvn.SvnClient();
      System.Console.Write($"{SharpSvn.SvnTools.GetNormalizedUri(new("svn://EXAMPLE/a//b/"))} {SharpSvn.SvnClient.Version.ToString(2)} {Tokens.Of(client)}");
      ${PRINT_TOKEN}`,
  });
  dotnet(PUBLISH, { cwd: box.folder });
  cpSync(library, box.path("out"), { recursive: true });
  const [{ token }] = box.json("inspect", "out/SharpSvn.dll").files;
  const runApp = () => box.wine("out/App.exe");
  onWindows(box);
  const before = runApp();
  expect(before).toMatchObject({ status: 0, stdout: expect.stringMatching(`^svn://example/a/b 1.14 ${token}$`) });
  box.ok(
    "sign",
    "out\\App.dll",
    "out\\SharpSvn.dll",
    "--add",
    "--replace-key",
    token,
    "--strip-signatures",
    "--key",
    "key.snk",
  );
  expect(runApp()).toMatchObject({ status: 0, stdout: before.stdout.replace(token, TOKEN) });
});
