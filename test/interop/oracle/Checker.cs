using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;

record Checked(string Path, string State, string? Name = null, string? Version = null, string? Token = null, bool ReadyToRun = false);

/// A strong-name verifier that shares no code with the product: System.Reflection.Metadata and .NET's RSA.
static class Checker
{
    static readonly byte[] MicrosoftKey = typeof(System.Collections.Concurrent.ConcurrentBag<>).Assembly.GetName().GetPublicKey()!;

    public static Checked Check(string path)
    {
        try
        {
            var file = File.ReadAllBytes(path);
            using var image = new PEReader(new MemoryStream(file));
            if (!image.HasMetadata) return new(path, "native");
            var metadata = image.GetMetadataReader(MetadataReaderOptions.None);
            if (!metadata.IsAssembly) return new(path, "module");

            var assembly = metadata.GetAssemblyDefinition();
            var key = metadata.GetBlobBytes(assembly.PublicKey);
            var state = key.Length == 0 ? "unsigned" : StateOf(file, image.PEHeaders, metadata, key.Length == 16 ? MicrosoftKey : key);
            if (key.Length > 0 && Members.Check(path).Any(member => !member.Holds)) state = "invalid";
            var token = key.Length == 0 ? null : Convert.ToHexStringLower([.. SHA1.HashData(key)[^8..].Reverse()]);
            var readyToRun = image.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size != 0;
            return new(path, state, metadata.GetString(assembly.Name), assembly.Version.ToString(), token, readyToRun);
        }
        catch (BadImageFormatException)
        {
            return new(path, "malformed");
        }
    }

    static string StateOf(byte[] file, PEHeaders headers, MetadataReader metadata, byte[] key)
    {
        if (SignatureKeyAttribute(metadata) is var (signatureKey, counterSignature))
        {
            if (!Verifies(key, signatureKey, counterSignature)) return "invalid";
            key = signatureKey;
        }

        var slot = headers.CorHeader!.StrongNameSignatureDirectory;
        if (slot.Size == 0 || !headers.TryGetDirectoryOffset(slot, out var start)) return "no-signature-slot";
        var signature = file[start..(start + slot.Size)];
        var flagged = headers.CorHeader.Flags.HasFlag(CorFlags.StrongNameSigned);
        if (!signature.Any(value => value != 0)) return flagged ? "public-signed" : "delay-signed";
        if (Verifies(key, SignedBytes(file, headers, start, start + slot.Size), signature)) return "valid";
        return flagged ? "invalid" : "test-signed";
    }

    static byte[] SignedBytes(byte[] file, PEHeaders headers, int slotStart, int slotEnd)
    {
        var optional = headers.PEHeaderStartOffset;
        var signed = new MemoryStream();
        Array.Clear(file, optional + 64, 4);
        Array.Clear(file, optional + (headers.PEHeader!.Magic == PEMagic.PE32Plus ? 144 : 128), 8);
        signed.Write(file, 0, optional + headers.CoffHeader.SizeOfOptionalHeader + 40 * headers.SectionHeaders.Length);
        foreach (var section in headers.SectionHeaders)
        {
            var (from, to) = (section.PointerToRawData, section.PointerToRawData + section.SizeOfRawData);
            signed.Write(file.AsSpan(from..Math.Clamp(slotStart, from, to)));
            signed.Write(file.AsSpan(Math.Clamp(slotEnd, from, to)..to));
        }
        return signed.ToArray();
    }

    static bool Verifies(byte[] key, byte[] data, byte[] reversedSignature)
    {
        using var rsa = new RSACryptoServiceProvider();
        rsa.ImportCspBlob(key[12..]);
        var hash = key[4] switch { 0x0c => "SHA256", 0x0d => "SHA384", 0x0e => "SHA512", _ => "SHA1" };
        return rsa.VerifyData(data, reversedSignature.Reverse().ToArray(), new HashAlgorithmName(hash), RSASignaturePadding.Pkcs1);
    }

    static (byte[], byte[])? SignatureKeyAttribute(MetadataReader metadata)
    {
        foreach (var attribute in metadata.GetAssemblyDefinition().GetCustomAttributes().Select(metadata.GetCustomAttribute))
        {
            var typeName = attribute.Constructor.Kind == HandleKind.MethodDefinition
                ? metadata.GetTypeDefinition(metadata.GetMethodDefinition((MethodDefinitionHandle)attribute.Constructor).GetDeclaringType()).Name
                : metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent is { Kind: HandleKind.TypeReference } parent
                    ? metadata.GetTypeReference((TypeReferenceHandle)parent).Name
                    : default;
            if (metadata.GetString(typeName) != "AssemblySignatureKeyAttribute") continue;
            var value = metadata.GetBlobReader(attribute.Value);
            value.ReadUInt16();
            return (Convert.FromHexString(value.ReadSerializedString()!), Convert.FromHexString(value.ReadSerializedString()!));
        }
        return null;
    }
}
