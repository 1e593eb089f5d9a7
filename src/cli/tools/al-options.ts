import { CommandLine, type ToolOption } from "./command-line.js";
import { COMMON_OPTIONS, PASSWORD_OPTION, toolHelp } from "./help.js";

const file = (summary: string, ...also: string[]): ToolOption => ({ takes: "file", usage: ":<file>", summary, also });
const text = (usage: string, summary: string, ...also: string[]): ToolOption => ({
  takes: "text",
  usage: `:${usage}`,
  summary,
  also,
});

const OPTIONS = {
  out: file("The new assembly (required)"),
  embed: { ...file("Embed a resource", "embedresource"), usage: ":<file>[,name[,private]]" },
  link: {
    ...file("Link a resource; copy it to the target", "linkresource"),
    usage: ":<file>[,name[,target[,private]]]",
  },
  target: text("lib|exe|winexe", "The kind of file (lib)", "t"),
  main: text("<Ns.Type.Method>", "A program's entry point"),
  template: file("Take the version and texts of this assembly"),
  version: text("<a.b.c.d>", "The assembly's version", "v"),
  culture: text("<tag>", "A satellite's culture", "c"),
  keyfile: { ...file("Sign with a key in any form, - or env:NAME", "keyf"), usage: ":<key>" },
  keyname: text("<container>", "Sign with a container's key", "keyn"),
  delaysign: { takes: "sign", usage: "[+|-]", summary: "Leave the signature for sn -R", also: ["delay"] },
  publicsign: { takes: "sign", usage: "[+|-]", summary: "Mark it as signed, with only the public key" },
  ...PASSWORD_OPTION,
  platform: text("<name>", "anycpu, anycpu32bitpreferred, x86, x64, arm, arm64 or itanium"),
  title: text("<text>", "Its title, and the file's description"),
  description: text("<text>", "Its description, and the file's comments", "descr"),
  company: text("<text>", "Its company", "comp"),
  product: text("<text>", "Its product", "prod"),
  productversion: text("<text>", "Its informational version", "productv"),
  copyright: text("<text>", "Its copyright", "copy"),
  trademark: text("<text>", "Its trademark", "trade"),
  fileversion: text("<text>", "The file's version"),
  configuration: text("<text>", "Its configuration", "config"),
  win32icon: file("An .ico file"),
  win32res: file("A .res file, in place of the icon and the version resource"),
  evidence: file("Embed it as Security.Evidence", "e"),
  flags: text("<hex>", "The assembly's flags"),
  algid: text("<hex>", "The hash of the other files (8004, SHA-1)"),
  baseaddress: text("<address>", "Where it prefers to be loaded", "base"),
  fullpaths: { summary: "Give absolute paths in messages" },
  bugreport: file("Write the arguments and the messages there"),
  ...COMMON_OPTIONS,
} satisfies Record<string, ToolOption>;

export type AlOption = keyof typeof OPTIONS;
export type AlLine = CommandLine<AlOption>;

export function parseAlLine(argv: readonly string[]): AlLine {
  return new CommandLine({ options: OPTIONS, takesResponseFiles: true }, argv);
}

export function alHelp(): string[] {
  return toolHelp(
    [
      "Usage: sn al [options] [<module>[,<copy>] ...] [@<response file>]",
      "",
      "Links modules and resources into an assembly, with the arguments of Microsoft's al.exe.",
    ],
    OPTIONS,
    [
      "sn al /out:de/App.resources.dll /culture:de /template:App.dll /embed:App.Strings.de.resources /keyfile:key.snk",
      "sn al /out:policy.1.0.Lib.dll /link:Lib.config /keyfile:env:SIGNING_KEY",
      "sn al A.netmodule B.netmodule /out:App.exe /target:exe /main:App.Program.Main",
    ],
  );
}
