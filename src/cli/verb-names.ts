/** Each verb with its line in the help. Kept apart from the verbs, so that a classic option never loads them. */
export const VERBS = {
  verify: "Check every assembly in files, folders and packages",
  sign: "Sign every assembly that was built for a key; --add names unsigned ones",
  inspect: "Show the manifests and signatures of assemblies",
  key: "Make, show, convert and list keys",
  authenticode: "Add or remove certificate signatures",
  al: "Link modules and resources into an assembly, as al.exe does",
  tlbimp: "Make an interop assembly from a COM type library, as tlbimp.exe does",
  gacutil: "Install, list and remove assemblies in a global assembly cache",
  bind: "Explain how a .NET Framework app finds its assemblies; --fix writes redirects",
  page: "Write the web page that verifies and signs in a browser",
} as const;

export function isVerb(word = ""): boolean {
  return Object.hasOwn(VERBS, word);
}
