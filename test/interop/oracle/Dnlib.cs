using dnlib.DotNet;
using dnlib.DotNet.Writer;

static class Dnlib
{
    /// Rebuilds an assembly with a strong name under the given hash. Returns its token.
    public static string Sign(string input, string output, string pair, string hash) =>
        Rewrite(input, output, (module, options) => options.InitializeStrongNameSigning(module, Key(pair, hash)));

    /// Rebuilds an assembly with an enhanced strong name. Returns its token.
    public static string Migrate(string input, string output, string identityPair, string signaturePair, string hash)
    {
        var identity = Key(identityPair, "sha1");
        var signature = Key(signaturePair, hash);
        return Rewrite(input, output, (module, options) => options.InitializeEnhancedStrongNameSigning(
            module, signature, new StrongNamePublicKey(signature.PublicKey), identity, new StrongNamePublicKey(identity.PublicKey)));
    }

    /// Writes dnlib's signature into the file as it stands. Returns the signature.
    public static string FillSlot(string path, string pair, string hash)
    {
        using var module = ModuleDefMD.Load(File.ReadAllBytes(path));
        var slot = module.Metadata.PEImage.ToFileOffset(module.Metadata.ImageCor20Header.StrongNameSignature.VirtualAddress);
        using var file = File.Open(path, FileMode.Open);
        return Convert.ToHexStringLower(new StrongNameSigner(file).WriteSignature(Key(pair, hash), (long)slot));
    }

    static StrongNameKey Key(string path, string hash) => new StrongNameKey(path).WithHashAlgorithm(hash switch
    {
        "sha1" => AssemblyHashAlgorithm.SHA1,
        "sha256" => AssemblyHashAlgorithm.SHA_256,
        "sha384" => AssemblyHashAlgorithm.SHA_384,
        _ => AssemblyHashAlgorithm.SHA_512,
    });

    static string Rewrite(string input, string output, Action<ModuleDef, ModuleWriterOptions> configure)
    {
        using var module = ModuleDefMD.Load(File.ReadAllBytes(input));
        var options = new ModuleWriterOptions(module) { AddCheckSum = true };
        configure(module, options);
        module.Write(output, options);
        return Convert.ToHexStringLower(System.Reflection.AssemblyName.GetAssemblyName(output).GetPublicKeyToken()!);
    }
}
