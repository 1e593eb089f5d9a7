using System.Text;

namespace StrongName.Build;

/// <summary>One way to start sn: a program, and the arguments that come before sn's own.</summary>
sealed class Launch(string program, string firstArguments, bool mayBeUnfit = false)
{
    /// <summary>From start.cjs on a Node that is too old, and from a version manager that has no Node to offer.</summary>
    const int Unfit = 126;

    public string Program => program;

    public bool WasUnfit(int exitCode) => mayBeUnfit && exitCode == Unfit;

    public string CommandLine(IEnumerable<string> arguments) =>
        $"{firstArguments} {string.Join(" ", arguments.Select(Quoted))}".TrimStart();

    /// <summary>In the order in which to try them.</summary>
    public static IEnumerable<Launch> Candidates(string command)
    {
        if (command != "")
        {
            if (Named(command) is { } named) yield return named;
            yield break;
        }
        var script = Path.Combine(Path.GetDirectoryName(typeof(Launch).Assembly.Location), "..", "sn", "start.cjs");
        if (Find("node") is { } node) yield return new(node, Quoted(Path.GetFullPath(script)), mayBeUnfit: true);
        if (HasLocalTool() && Find(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet") is { } dotnet)
            yield return new(dotnet, "tool run sn --");
    }

    /// <summary>A path, spaces and all, or a program and its arguments. No shell reads it.</summary>
    static Launch? Named(string command)
    {
        if (Find(command) is { } whole) return new(whole, "");
        var parts = command[0] == '"' ? command.Substring(1).Split(['"'], 2) : command.Split([' '], 2);
        return Find(parts[0]) is { } program ? new(program, parts.ElementAtOrDefault(1) ?? "") : null;
    }

    static string? Find(string name)
    {
        // On Windows, npm puts a script for Git Bash beside its sn.cmd.
        string[] endings = Path.DirectorySeparatorChar == '/' || Path.HasExtension(name.Replace('"', ' ')) ? [""] : [".exe", ".cmd", ".bat"];
        var starts = name.IndexOfAny(['/', '\\']) >= 0
            ? [name.Replace('\\', Path.DirectorySeparatorChar)]
            : (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split([Path.PathSeparator], StringSplitOptions.RemoveEmptyEntries)
                .Select(folder => folder.Trim('"') + Path.DirectorySeparatorChar + name);
        var path = starts.SelectMany(start => endings.Select(ending => start + ending)).FirstOrDefault(File.Exists);
        return path is null ? null : Path.GetFullPath(path);
    }

    static bool HasLocalTool()
    {
        for (var folder = new DirectoryInfo("."); folder is not null; folder = folder.Parent)
        {
            foreach (var place in new[] { ".config", "" })
            {
                var manifest = Path.Combine(folder.FullName, place, "dotnet-tools.json");
                if (File.Exists(manifest) && File.ReadAllText(manifest).IndexOf("\"strongname.tool\"", StringComparison.OrdinalIgnoreCase) >= 0)
                    return true;
            }
        }
        return false;
    }

    /// <summary>By Windows' rules, which .NET follows everywhere: backslashes escape only before a quote.</summary>
    static string Quoted(string argument)
    {
        var text = new StringBuilder("\"");
        var backslashes = 0;
        foreach (var character in argument)
        {
            if (character == '"') text.Append('\\', backslashes + 1);
            backslashes = character == '\\' ? backslashes + 1 : 0;
            text.Append(character);
        }
        return text.Append('\\', backslashes).Append('"').ToString();
    }
}
