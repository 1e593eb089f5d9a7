// Uses two of Wine's COM servers through our interop assemblies.
using System;
using System.Collections.Generic;
using System.Linq;

static class Program
{
    [STAThread]
    static void Main(string[] args)
    {
        if (args is ["load", var assemblies])
        {
            Load.All(assemblies);
            return;
        }
        var files = new Scripting.FileSystemObject();
        Console.WriteLine(files.BuildPath("a", "b"));
        var names = new List<string>();
        foreach (Scripting.Folder folder in files.GetFolder("shelves").SubFolders) names.Add(folder.Name);
        Console.WriteLine(string.Join(",", names.Order()));

        var words = new Scripting.Dictionary();
        words.Add("one", 1);
        Console.WriteLine($"{words.Count} {words.get_Item("one")}");

        var browser = new SHDocVw.WebBrowser();
        SHDocVw.DWebBrowserEvents2_OnToolBarEventHandler first = shown => Console.WriteLine($"first {shown}");
        SHDocVw.DWebBrowserEvents2_OnToolBarEventHandler second = shown => Console.WriteLine($"second {shown}");
        browser.OnToolBar += first;
        browser.ToolBar = 0;
        browser.OnToolBar += second;
        browser.OnToolBar -= first;
        browser.ToolBar = 1;
        browser.OnToolBar -= second;
        browser.ToolBar = 0;
        browser.OnToolBar += first;
        browser.ToolBar = 1;
        Console.WriteLine(typeof(SHDocVw.WebBrowser).Assembly.GetName().Name);
    }
}
