namespace StrongName.Build;

/// <summary>
/// Remembers a run that passed: its arguments, the files that it read and wrote, and what it printed. A target's Inputs
/// and Outputs would miss a changed property, a file that was swapped for an older one, and an output that is gone.
/// </summary>
sealed class Stamp(string path, IEnumerable<string> arguments, IEnumerable<string> watched)
{
    /// <summary>Null if anything has changed since.</summary>
    public string[]? Recall()
    {
        if (!File.Exists(path)) return null;
        var (stored, now) = (File.ReadAllText(path), Fingerprint());
        return stored.StartsWith(now, StringComparison.Ordinal)
            ? stored.Substring(now.Length).Split(['\n'], StringSplitOptions.RemoveEmptyEntries)
            : null;
    }

    public void Save(IEnumerable<string> lines) => File.WriteAllText(path, Fingerprint() + string.Join("\n", lines));

    /// <summary>It starts with this assembly's path, which has the package's version.</summary>
    string Fingerprint()
    {
        var files = watched.SelectMany(FilesAt).Select(name => new FileInfo(name))
            .Select(file => file.Exists ? $"{file.Length} {file.LastWriteTimeUtc.Ticks} {file.FullName}" : $"no {file.FullName}");
        return string.Join("\n", [typeof(Stamp).Assembly.Location, .. arguments, .. files, "printed:\n"]);
    }

    static IEnumerable<string> FilesAt(string place) =>
        Directory.Exists(place) ? Directory.GetFiles(place, "*", SearchOption.AllDirectories).OrderBy(name => name, StringComparer.Ordinal) : [place];
}
