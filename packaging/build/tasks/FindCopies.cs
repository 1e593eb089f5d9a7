namespace StrongName.Build;

/// <summary>Looks up references in the list that sn sign --copies wrote.</summary>
public sealed class FindCopies : Task
{
    [Required]
    public string Folder { get; set; } = "";

    public ITaskItem[] References { get; set; } = [];

    /// <summary>Each has the metadata of the item that it replaces, and that item's name as StrongNameOriginal.</summary>
    [Output]
    public ITaskItem[] Copies { get; private set; } = [];

    public override bool Execute()
    {
        var copies = new Dictionary<string, string>(Path.DirectorySeparatorChar == '/' ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (var fields in File.ReadLines(Path.Combine(Folder, "copies.txt")).Skip(1).Select(line => line.Split('\t')))
            copies[fields[1]] = Path.GetFullPath(Path.Combine(Folder, fields[0]));
        string? CopyOf(string path) => path != "" && copies.TryGetValue(Path.GetFullPath(path), out var copy) ? copy : null;

        var found = new List<ITaskItem>();
        foreach (var reference in References)
        {
            // A project's compiler reads the reference assembly of another project in place of its output.
            var (file, forCompiler) = (CopyOf(reference.ItemSpec), CopyOf(reference.GetMetadata("ReferenceAssembly")));
            if (file is null && forCompiler is null) continue;
            var item = new TaskItem(reference) { ItemSpec = Escaped(file ?? reference.ItemSpec) };
            item.SetMetadata("StrongNameOriginal", Escaped(reference.ItemSpec));
            if (forCompiler is not null) item.SetMetadata("ReferenceAssembly", Escaped(forCompiler));
            found.Add(item);
        }
        Copies = [.. found];
        return true;
    }

    static string Escaped(string text) =>
        string.Concat(text.Select(character => "%*?@$();'".IndexOf(character) < 0 ? $"{character}" : $"%{(int)character:x2}"));
}
