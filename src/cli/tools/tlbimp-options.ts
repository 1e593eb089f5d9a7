import { CommandLine, type ToolOption } from "./command-line.js";
import { COMMON_OPTIONS, fileOption, PASSWORD_OPTION, textOption, toolHelp } from "./help.js";

// `shortest` keeps tlbimp.exe's abbreviations from being taken by the options that we add.
const OPTIONS = {
  out: { ...fileOption("The assembly, or with a last slash its folder (<library>.dll)"), shortest: "o" },
  namespace: textOption("<name>", "The types' namespace"),
  asmversion: textOption("<a.b.c.d>", "The assembly's version (the library's)"),
  keyfile: { ...fileOption("Sign with a key in any form, - or env:NAME"), usage: ":<key>" },
  keycontainer: textOption("<name>", "Sign with a container's key"),
  publickey: { ...fileOption("The assembly's public key; by itself it delay-signs"), usage: ":<key>", shortest: "pu" },
  delaysign: { takes: "sign", summary: "Leave the signature for sn -R" },
  publicsign: { takes: "sign", summary: "Mark it as signed, with only the public key" },
  ...PASSWORD_OPTION,
  primary: { summary: "Make a primary interop assembly" },
  reference: fileOption("The interop assembly of an imported library (repeatable)"),
  tlbreference: fileOption("An imported library (repeatable)"),
  libpath: { ...fileOption("A folder in which to seek libraries (repeatable)"), usage: ":<folder>" },
  guid: textOption("<guid>", "In place of a file: the library in those folders"),
  libversion: textOption("<major.minor>", "Its version (the newest)"),
  outprefix: textOption("<text>", "Comes before each file name that is taken from a library"),
  strictref: { takes: "optional", usage: "[:nopia]", summary: "Fail rather than import another library" },
  sysarray: { summary: "Import a SAFEARRAY as System.Array" },
  transform: textOption("<name>", "dispret or SerializableValueClasses (repeatable)"),
  noclassmembers: { summary: "Give classes no members" },
  variantboolfieldtobool: { summary: "Import a VARIANT_BOOL field as bool, and not as short" },
  unsafe: { summary: "Suppress the .NET Framework's security checks" },
  machine: textOption("<name>", "Agnostic, X86, X64, ARM, ARM64 or Itanium"),
  product: textOption("<text>", "For the version resource, as the next four are"),
  productversion: textOption("<text>", "The product's version"),
  company: textOption("<text>", "The company"),
  copyright: textOption("<text>", "The copyright"),
  trademark: textOption("<text>", "The trademark"),
  silent: { summary: "Print only errors" },
  silence: textOption("<number>", "Drop one warning (repeatable)"),
  verbose: { summary: "Also list the files read and the types written" },
  legacy35: { shortest: "l" },
  ...COMMON_OPTIONS,
  nologo: { also: ["n"] },
} satisfies Record<string, ToolOption>;

export type TlbimpLine = CommandLine<keyof typeof OPTIONS>;

export function parseTlbimpLine(argv: readonly string[]): TlbimpLine {
  return new CommandLine({ options: OPTIONS, takesPrefixes: true, takesResponseFiles: true }, argv);
}

export function tlbimpHelp(): string[] {
  return toolHelp(
    [
      "Usage: sn tlbimp <file>[\\<resource>] [options]",
      "",
      "Makes an interop assembly from a COM type library, with the arguments of Microsoft's tlbimp.exe.",
    ],
    OPTIONS,
    [
      "sn tlbimp scrrun.dll /out:Interop.Scripting.dll /namespace:Scripting /keyfile:key.snk",
      "sn tlbimp App.tlb /reference:Interop.Base.dll /machine:X64",
    ],
  );
}
