using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace StrongName.Build;

/// <summary>Runs sn with no shell between, and logs the errors and warnings that it prints.</summary>
public sealed class Sn : Task, ICancelableTask
{
    Process? running;

    /// <summary>$(StrongNameCommand).</summary>
    public string Command { get; set; } = "";

    [Required]
    public string[] Arguments { get; set; } = [];

    /// <summary>Globs. As items, MSBuild would expand them.</summary>
    public string[] Excluded { get; set; } = [];

    /// <summary>They go into a list, since a command line has little room.</summary>
    public ITaskItem[] Files { get; set; } = [];

    /// <summary>The path, less an extension, of the list and the stamp.</summary>
    [Required]
    public string Name { get; set; } = "";

    /// <summary>If there are any, sn does not run again until one of these files or folders, or an argument, changes.</summary>
    public ITaskItem[] Watched { get; set; } = [];

    /// <summary>A file that keeps its time though sn changes it.</summary>
    public string KeepTimeOf { get; set; } = "";

    /// <summary>The codes that are no problem here.</summary>
    public string[] Ignored { get; set; } = [];

    /// <summary>The files that sn tlbimp says it wrote.</summary>
    [Output]
    public string[] Imported { get; private set; } = [];

    public override bool Execute()
    {
        try
        {
            var files = FullPaths(Files);
            Arguments = [.. Arguments, .. Excluded.Select(glob => $"--exclude={glob}")];
            var stamp = Watched.Length > 0 ? new Stamp($"{Name}.stamp", [Command, .. Arguments, .. Ignored, .. files], FullPaths(Watched)) : null;
            var lines = stamp?.Recall();
            if (lines is null && (lines = Run(files)) is not null) stamp?.Save(lines);
            const string imported = "TlbImp : Type library imported to ";
            Imported = [.. (lines ?? []).Where(line => line.StartsWith(imported, StringComparison.Ordinal)).Select(line => line.Substring(imported.Length))];
            return lines is not null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or Win32Exception)
        {
            Log.Error(Codes.NoReport, $"sn could not be run. {error.Message}");
            return false;
        }
    }

    public void Cancel()
    {
        try
        {
            running?.Kill();
        }
        catch (InvalidOperationException)
        {
            // It has just ended by itself.
        }
    }

    /// <summary>What it printed, or null if it failed.</summary>
    string[]? Run(string[] files)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Name));
        File.Delete($"{Name}.stamp");
        if (files.Length > 0) File.WriteAllLines($"{Name}.list", files);
        string[] arguments = files.Length > 0 ? [.. Arguments, $"@{Name}.list"] : Arguments;
        DateTime? time = KeepTimeOf == "" ? null : File.GetLastWriteTimeUtc(KeepTimeOf);

        foreach (var launch in Launch.Candidates(Command.Trim()))
        {
            var (exitCode, lines) = Start(launch.Program, launch.CommandLine(arguments));
            if (launch.WasUnfit(exitCode)) continue;
            if (time is not null) File.SetLastWriteTimeUtc(KeepTimeOf, time.Value);
            return Report(exitCode, lines) ? lines : null;
        }
        Log.Error(Codes.NoProgram, Command != ""
            ? $"StrongNameCommand is \"{Command}\", and there is no such program. Correct it, or leave it empty."
            : "StrongName.Build needs sn. Install Node 20.19, or 22.12 or later; or run \"dotnet tool install StrongName.Tool\" in the repository; or set StrongNameCommand.");
        return null;
    }

    (int ExitCode, string[] Lines) Start(string program, string commandLine)
    {
        Log.LogCommandLine(MessageImportance.Normal, $"{program} {commandLine}");
        using var process = running = Process.Start(new ProcessStartInfo(program, commandLine)
        {
            UseShellExecute = false,
            CreateNoWindow = true,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        });
        // With no terminal, sn does not wait for a password.
        process.StandardInput.Close();
        var errors = process.StandardError.ReadToEndAsync();
        var text = $"{process.StandardOutput.ReadToEnd()}\n{errors.Result}";
        process.WaitForExit();
        return (process.ExitCode, text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries));
    }

    bool Report(int exitCode, string[] lines)
    {
        var (hasError, isExcused) = (false, false);
        foreach (var line in lines)
        {
            // No origin holds this separator, so no file's name can pass for a code.
            var finding = line.Split([" : "], 2, StringSplitOptions.None).ElementAtOrDefault(1)?.Split(':')[0].Split(' ');
            if (finding?.Length == 2 && Ignored.Contains(finding[1])) isExcused |= finding[0] == "error";
            else hasError |= Log.LogMessageFromText(line, MessageImportance.Normal);
        }
        if (hasError) return false;
        if (exitCode == 0 || (exitCode == 1 && isExcused)) return true;
        Log.Error(Codes.NoReport, $"sn ended with exit code {exitCode}. {string.Join(" ", lines)}");
        return false;
    }

    static string[] FullPaths(ITaskItem[] items) => [.. items.Select(item => item.GetMetadata("FullPath")).Distinct()];
}
