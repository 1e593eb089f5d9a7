using System.Collections;
using System.Reflection;

/// <summary>The compiler's own tables of what the .NET Framework unifies and retargets.</summary>
static class Roslyn
{
    const BindingFlags Any = BindingFlags.Static | BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static object FrameworkTables(string compilerLibrary)
    {
        var comparer = Assembly.LoadFrom(compilerLibrary).GetType("Microsoft.CodeAnalysis.DesktopAssemblyIdentityComparer")!;
        IEnumerable<(object Key, object Value)> Table(string name)
        {
            foreach (DictionaryEntry entry in (IDictionary)comparer.GetField(name, Any)!.GetValue(null)!)
                yield return (entry.Key, entry.Value!);
        }
        return new
        {
            Assemblies = Table("s_arFxPolicy").Select(entry =>
                new { Name = entry.Key, Token = Token(entry.Value, "PublicKeyToken"), Version = Version(entry.Value, "Version") }),
            Retargets = Table("s_arRetargetPolicy").SelectMany(entry => ((IEnumerable)entry.Value).Cast<object>().Select(rule => new
            {
                From = $"{Field(entry.Key, "Name")}/{Token(entry.Key, "PublicKeyToken")}".ToLowerInvariant(),
                Low = Version(rule, "VersionLow"),
                // A rule for one version has no upper end.
                High = Version(rule, Version(rule, "VersionHigh") == "0.0.0.0" ? "VersionLow" : "VersionHigh"),
                Name = Field(rule, "NewName"),
                Token = Token(rule, "NewPublicKeyToken"),
                Version = Version(rule, "NewVersion"),
            })),
        };
    }

    static object? Field(object owner, string name) => owner.GetType().GetField(name, Any)!.GetValue(owner);

    static string Token(object owner, string name) => Convert.ToHexStringLower([.. (IEnumerable<byte>)Field(owner, name)!]);

    static string Version(object owner, string name) =>
        string.Join('.', new[] { "_major", "_minor", "_build", "_revision" }.Select(part => Field(Field(owner, name)!, part)));
}
