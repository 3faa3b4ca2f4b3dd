using System.CommandLine;
using System.Net;
using Emulator.Cluster.Wire;
using Emulator.Links.Transport;

namespace Emulator.Cli.Options;

/// <summary>How hosts and their clients trust each other.</summary>
internal sealed class NetworkOptions
{
    private readonly Option<string> _certificate = Parsers.Text("--tls-cert", "FILE.pem", "This process's certificate, for mutual TLS in a cluster");
    private readonly Option<string> _key = Parsers.Text("--tls-key", "FILE.pem", "The private key of that certificate");
    private readonly Option<string> _authority = Parsers.Text("--tls-ca", "FILE.pem", "The authority that signs all certificates of the cluster");
    private readonly Option<bool> _insecure = new("--insecure") { Description = "Allow a cluster beyond loopback without TLS" };

    public NetworkOptions(Command command) => Array.ForEach(All, command.Add);

    private Option[] All => [_certificate, _key, _authority, _insecure];

    /// <summary>The hosts that a repeatable option names. Each value may be a list with commas.</summary>
    public static IPEndPoint[] Hosts(ParseResult parsed, Option<string[]> option) =>
    [
        .. (parsed.GetValue(option) ?? []).SelectMany(list => list.Split(',')).Select(Address.Parse)
            .Select(host => host.Port > 0 ? host : throw new InputException($"{option.Name} needs the port that the host listens on, and not 0")),
    ];

    public string? FirstGiven(ParseResult parsed) => Array.Find(All, option => parsed.GetResult(option) is { Implicit: false })?.Name;

    public Network Read(ParseResult parsed) => Of(
        parsed.GetValue(_certificate), parsed.GetValue(_key), parsed.GetValue(_authority), parsed.GetValue(_insecure));

    private static Network Of(string? certificate, string? key, string? authority, bool isInsecure) => (certificate, key, authority) switch
    {
        (null, null, null) => new Network(IsInsecure: isInsecure),
        _ when isInsecure => throw new InputException("give the TLS options or --insecure, not both"),
        (not null, not null, not null) => new Network(new Credentials(certificate, key, authority)),
        _ => throw new InputException("mutual TLS needs all of --tls-cert, --tls-key and --tls-ca"),
    };
}
