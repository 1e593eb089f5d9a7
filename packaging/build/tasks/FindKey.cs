namespace StrongName.Build;

/// <summary>Says whether a key source has a key. A target cannot ask, since MSBuild logs each variable that it reads.</summary>
public sealed class FindKey : Task
{
    const string Variable = "env:";
    /// <summary>The text of even the smallest pair is longer.</summary>
    const int LongestToRepeat = 260;
    static readonly string[] AlwaysLogged = ["MSBUILD", "DOTNET_", "COMPLUS_"];

    [Required]
    public string Source { get; set; } = "";

    /// <summary>The source as sn takes it, or empty if its variable is.</summary>
    [Output]
    public string Found { get; private set; } = "";

    public override bool Execute()
    {
        var path = Source.Replace('\\', Path.DirectorySeparatorChar);
        if (Source.StartsWith(Variable, StringComparison.Ordinal)) FindVariable(Source.Substring(Variable.Length));
        else if (Source.StartsWith("container:", StringComparison.Ordinal)) Found = Source;
        else if (File.Exists(path)) Found = Path.GetFullPath(path);
        else
        {
            var what = Source.Length > LongestToRepeat ? "seems to hold a key itself, which is not repeated here" : $"is \"{Source}\", and there is no such file";
            Log.Error(Codes.BadProperty, $"StrongNameKey {what}. Set it to env:NAME, container:NAME or the path of a key file.");
        }
        return !Log.HasLoggedErrors;
    }

    void FindVariable(string name)
    {
        if (name.Length is 0 or > LongestToRepeat)
        {
            Log.Error(Codes.BadProperty, "StrongNameKey needs the name of a variable after env:, as in env:SIGNING_KEY, and not its value.");
            return;
        }
        if (AlwaysLogged.FirstOrDefault(start => name.StartsWith(start, StringComparison.OrdinalIgnoreCase)) is { } prefix)
            Log.Warning(Codes.LoggedVariable, $"MSBuild writes each variable that starts with {prefix} to its binary logs, so those hold the key in {name}. Rename it.");

        if (!string.IsNullOrWhiteSpace(Environment.GetEnvironmentVariable(name))) Found = Source;
        else Log.LogMessage(MessageImportance.High, "The variable {0} is empty, as in a fork, so strong names are left unfinished.", name);
    }
}
