using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;

record Member(string Name, string Algorithm, bool Holds);

static class Members
{
    /// Whether each File row has the hash of the file beside the manifest.
    public static List<Member> Check(string path)
    {
        using var image = new PEReader(File.OpenRead(path));
        var metadata = image.GetMetadataReader(MetadataReaderOptions.None);
        var id = metadata.GetAssemblyDefinition().HashAlgorithm;
        var algorithm = new HashAlgorithmName(id == AssemblyHashAlgorithm.None ? "SHA1" : id.ToString().ToUpperInvariant());
        return [.. metadata.AssemblyFiles.Select(metadata.GetAssemblyFile).Select(file =>
        {
            var name = metadata.GetString(file.Name);
            var member = Path.Combine(Path.GetDirectoryName(path)!, name);
            var holds = File.Exists(member)
                && CryptographicOperations.HashData(algorithm, File.ReadAllBytes(member)).SequenceEqual(metadata.GetBlobBytes(file.HashValue));
            return new Member(name, algorithm.Name!, holds);
        })];
    }
}
