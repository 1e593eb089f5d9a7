using Mono.Cecil;

static class Cecil
{
    /// Reads each assembly and writes it with a key, as the tools that rebuild a file do. For the benchmarks.
    public static int Sign(string folder, string output, string pair)
    {
        var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(folder);
        var key = File.ReadAllBytes(pair);
        var paths = Directory.GetFiles(folder, "*.dll");
        foreach (var path in paths)
        {
            using var assembly = AssemblyDefinition.ReadAssembly(path, new ReaderParameters { AssemblyResolver = resolver });
            assembly.Write(Path.Combine(output, Path.GetFileName(path)), new WriterParameters { StrongNameKeyBlob = key });
        }
        return paths.Length;
    }
}
