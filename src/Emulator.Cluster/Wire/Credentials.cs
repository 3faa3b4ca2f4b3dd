using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Remote.Transport.DotNetty;

namespace Emulator.Cluster.Wire;

/// <summary>Mutual TLS: this process's certificate, and the authority that must have signed the other end's.</summary>
internal sealed class Credentials
{
    private readonly X509Certificate2 _own;
    private readonly X509Certificate2Collection _authorities = [];

    /// <summary>Reads three PEM files.</summary>
    /// <exception cref="InputException">One is unreadable, or they do not belong together.</exception>
    public Credentials(string certificate, string key, string authority)
    {
        var (certificateText, keyText, authorityText) = (Text(certificate), Text(key), Text(authority));
        try
        {
            _authorities.ImportFromPem(authorityText);

            // Windows cannot use a key for TLS that has only ever been in memory.
            using var loaded = X509Certificate2.CreateFromPem(certificateText, keyText);
            _own = X509CertificateLoader.LoadPkcs12(loaded.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"{certificate}, {key} and {authority} must be PEM files: a certificate, its unencrypted key, and its authority");
        }

        if (Objection(_own) is { } objection)
        {
            throw new InputException(
                $"this certificate does not hold under the authority in {authority}: {objection}", new SourceLocation(certificate));
        }
    }

    /// <summary>The authority alone decides who belongs. The machine's trusted roots do not count, and neither do names.</summary>
    public DotNettySslSetup Setup => new(
        _own, suppressValidation: false, requireMutualAuthentication: true, (peer, _, _, _, _) => peer is not null && Objection(peer) is null);

    private static string Text(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(File.Exists(path) ? "this file cannot be read" : "there is no such file", new SourceLocation(path));
        }
    }

    private string? Objection(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate) ? null : string.Join("; ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()));
    }
}
