using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

static class Keys
{
    /// Writes a pair in each form that .NET exports. Returns the files' names.
    public static string[] Export(string pair, string folder, string password)
    {
        using var csp = new RSACryptoServiceProvider();
        csp.ImportCspBlob(File.ReadAllBytes(pair));
        using var rsa = RSA.Create(csp.ExportParameters(true));
        using var certificate = CertificateOf(pair);
        var aes = new PbeParameters(PbeEncryptionAlgorithm.Aes256Cbc, HashAlgorithmName.SHA256, 2000);
        var text = System.Text.Encoding.UTF8;

        var files = new Dictionary<string, byte[]>
        {
            ["pair-dotnet.blob"] = csp.ExportCspBlob(true),
            ["pair-dotnet.xml"] = text.GetBytes(rsa.ToXmlString(true)),
            ["pair-dotnet.pem"] = text.GetBytes(rsa.ExportRSAPrivateKeyPem()),
            ["pair-dotnet.der"] = rsa.ExportPkcs8PrivateKey(),
            ["pair-dotnet-no-password.pfx"] = certificate.Export(X509ContentType.Pfx),
            ["pair-dotnet-empty-password.pfx"] = certificate.Export(X509ContentType.Pfx, ""),
            ["locked-dotnet-3des.pfx"] = certificate.ExportPkcs12(Pkcs12ExportPbeParameters.Pkcs12TripleDesSha1, password),
            ["locked-dotnet-aes.pfx"] = certificate.ExportPkcs12(Pkcs12ExportPbeParameters.Pbes2Aes256Sha256, password),
            ["locked-dotnet.pem"] = text.GetBytes(rsa.ExportEncryptedPkcs8PrivateKeyPem(password, aes)),
            ["public-dotnet.blob"] = csp.ExportCspBlob(false),
            ["public-dotnet.xml"] = text.GetBytes(rsa.ToXmlString(false)),
            ["public-dotnet.cer"] = certificate.RawData,
        };
        foreach (var (name, bytes) in files) File.WriteAllBytes(Path.Combine(folder, name), bytes);
        return [.. files.Keys];
    }

    public static string ExportTwo(string first, string second, string output)
    {
        X509Certificate2Collection both = [CertificateOf(first), CertificateOf(second)];
        File.WriteAllBytes(output, both.Export(X509ContentType.Pfx, "")!);
        return output;
    }

    static X509Certificate2 CertificateOf(string pair)
    {
        using var csp = new RSACryptoServiceProvider();
        csp.ImportCspBlob(File.ReadAllBytes(pair));
        var request = new CertificateRequest("CN=Throw-away test key", csp, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        return request.CreateSelfSigned(DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddYears(70));
    }
}
