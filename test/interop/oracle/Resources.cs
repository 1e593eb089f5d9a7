using System.Collections;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Resources;

record Entry(string Name, string Type, byte[] Data);

static class Resources
{
    /// Writes a .resources file with a value of a type from the unsigned library, between two plain ones.
    public static string WriteTyped(string path)
    {
        using var writer = new ResourceWriter(path);
        writer.AddResource("first", "one");
        writer.AddResourceData("widget", "Library.Widget, Library, Version=0.0.0.0, Culture=neutral, PublicKeyToken=null", [1, 2, 3]);
        writer.AddResource("last", 42);
        return path;
    }

    /// The entries of an assembly's .resources files, as .NET's own reader finds them by name.
    public static List<Entry> Entries(string path)
    {
        using var image = new PEReader(File.OpenRead(path));
        var metadata = image.GetMetadataReader();
        var entries = new List<Entry>();
        foreach (var resource in metadata.ManifestResources.Select(metadata.GetManifestResource))
        {
            if (!metadata.GetString(resource.Name).EndsWith(".resources")) continue;
            using var reader = new ResourceReader(new MemoryStream(Content(image, resource)));
            for (IDictionaryEnumerator names = reader.GetEnumerator(); names.MoveNext();)
            {
                reader.GetResourceData((string)names.Key, out var type, out var data);
                entries.Add(new((string)names.Key, type, data));
            }
        }
        return entries;
    }

    public static byte[] Content(PEReader image, ManifestResource resource)
    {
        if (!resource.Implementation.IsNil) return [];
        var reader = image.GetSectionData(image.PEHeaders.CorHeader!.ResourcesDirectory.RelativeVirtualAddress + (int)resource.Offset).GetReader();
        return reader.ReadBytes(reader.ReadInt32());
    }
}
