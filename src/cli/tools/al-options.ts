import { CommandLine, type ToolOption } from "./command-line.js";
import { COMMON_OPTIONS, fileOption, PASSWORD_OPTION, textOption, toolHelp } from "./help.js";

const OPTIONS = {
  out: fileOption("The new assembly (required)"),
  embed: { ...fileOption("Embed a resource", "embedresource"), usage: ":<file>[,name[,private]]" },
  link: {
    ...fileOption("Link a resource; copy it to the target", "linkresource"),
    usage: ":<file>[,name[,target[,private]]]",
  },
  target: textOption("lib|exe|winexe", "The kind of file (lib)", "t"),
  main: textOption("<Ns.Type.Method>", "A program's entry point"),
  template: fileOption("Take the version and texts of this assembly"),
  version: textOption("<a.b.c.d>", "The assembly's version", "v"),
  culture: textOption("<tag>", "A satellite's culture", "c"),
  keyfile: { ...fileOption("Sign with a key in any form, - or env:NAME", "keyf"), usage: ":<key>" },
  keyname: textOption("<container>", "Sign with a container's key", "keyn"),
  delaysign: { takes: "sign", usage: "[+|-]", summary: "Leave the signature for sn -R", also: ["delay"] },
  publicsign: { takes: "sign", usage: "[+|-]", summary: "Mark it as signed, with only the public key" },
  ...PASSWORD_OPTION,
  platform: textOption("<name>", "anycpu, anycpu32bitpreferred, x86, x64, arm, arm64 or itanium"),
  title: textOption("<text>", "Its title, and the file's description"),
  description: textOption("<text>", "Its description, and the file's comments", "descr"),
  company: textOption("<text>", "Its company", "comp"),
  product: textOption("<text>", "Its product", "prod"),
  productversion: textOption("<text>", "Its informational version", "productv"),
  copyright: textOption("<text>", "Its copyright", "copy"),
  trademark: textOption("<text>", "Its trademark", "trade"),
  fileversion: textOption("<text>", "The file's version"),
  configuration: textOption("<text>", "Its configuration", "config"),
  win32icon: fileOption("An .ico file"),
  win32res: fileOption("A .res file, in place of the icon and the version resource"),
  evidence: fileOption("Embed it as Security.Evidence", "e"),
  flags: textOption("<hex>", "The assembly's flags"),
  algid: textOption("<hex>", "The hash of the other files (8004, SHA-1)"),
  baseaddress: textOption("<address>", "Where it prefers to be loaded", "base"),
  fullpaths: { summary: "Give absolute paths in messages" },
  bugreport: fileOption("Write the arguments and the messages there"),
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
