// Second opinions for the interop tests, from .NET's own libraries and from dnlib. Answers are JSON.
using System.Text.Json;

object? answer = args switch
{
    ["check", var list] => File.ReadAllLines(list).Select(Checker.Check).ToList(),
    ["dnlib-sign", var input, var output, var pair, var hash] => Dnlib.Sign(input, output, pair, hash),
    ["dnlib-migrate", var input, var output, var identityPair, var signaturePair, var hash] =>
        Dnlib.Migrate(input, output, identityPair, signaturePair, hash),
    ["dnlib-fill-slot", var path, var pair, var hash] => Dnlib.FillSlot(path, pair, hash),
    ["framework", var compilerLibrary] => Roslyn.FrameworkTables(compilerLibrary),
    ["members", var path] => Members.Check(path),
    ["export-key", var pair, var folder, var password] => Keys.Export(pair, folder, password),
    ["export-two-keys", var first, var second, var output] => Keys.ExportTwo(first, second, output),
    ["differences", var list] => File.ReadAllLines(list).Chunk(2).Select(pair => Differences.Between(pair[0], pair[1])).ToList(),
    ["dump", var list] => File.ReadAllLines(list).Select(path => Dump.Of(path)).ToList(),
    ["dump-ends", var list] => File.ReadAllLines(list).Select(path => Dump.Of(path, 16)).ToList(),
    ["resources", var path] => Resources.Entries(path),
    ["typed-resources", var path] => Resources.WriteTyped(path),
    ["interop", var path] => Interop.Describe(path),
    ["cecil-sign", var folder, var output, var pair] => Cecil.Sign(folder, output, pair),
    _ => throw new ArgumentException($"Unknown command: {string.Join(' ', args)}"),
};
Console.WriteLine(JsonSerializer.Serialize(answer, JsonSerializerOptions.Web));
