// Starts the Node beside it. Only a .NET tool gets an sn.exe on Windows. Any other gets an sn.cmd, which would read
// its arguments as commands, and end each batch file that calls it as it would call Microsoft's sn.exe.
using System.Diagnostics;

var folder = AppContext.BaseDirectory;
// Node gets Ctrl-C too, and must have the time to remove its temporary files.
Console.CancelKeyPress += (_, interrupt) => interrupt.Cancel = true;
using var node = Process.Start(Path.Combine(folder, "node.exe"), [Path.Combine(folder, "bin", "sn.cjs"), .. args]);
node.WaitForExit();
return node.ExitCode;
