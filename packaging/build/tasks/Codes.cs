namespace StrongName.Build;

/// <summary>The package's own problems. Those below SN4000 come from sn.</summary>
static class Codes
{
    public const string NoProgram = "SN4001";
    public const string BadProperty = "SN4002";
    public const string LoggedVariable = "SN4003";
    public const string NoReport = "SN4004";
    // Com.targets has SN4005.

    public static void Error(this TaskLoggingHelper log, string code, string text) =>
        log.LogError(null, code, null, null, 0, 0, 0, 0, "{0}", text);

    public static void Warning(this TaskLoggingHelper log, string code, string text) =>
        log.LogWarning(null, code, null, null, 0, 0, 0, 0, "{0}", text);
}
