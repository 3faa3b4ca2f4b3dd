using System.CommandLine;
using System.Net;
using Emulator.Links.Live;
using Emulator.Links.Transport;
using Emulator.Web;

namespace Emulator.Cli.Options;

/// <summary>Where the dashboard of a served plant listens, and who may use it.</summary>
internal sealed class WebOptions
{
    private readonly Option<IPEndPoint?> _address =
        Parsers.Checked("--web", "ADDR", "Serve the dashboard, its JSON API and /metrics on [host:]port", Address.Parse);

    private readonly Option<string> _token =
        Parsers.Text("--web-token", "TOKEN", "What the dashboard asks for. Default: none on loopback, a new one elsewhere");

    public WebOptions(Command command) => Array.ForEach<Option>([_address, _token], command.Add);

    public bool NamesAny(ParseResult parsed) => parsed.GetValue(_address) is not null;

    /// <returns>Null if no dashboard is wanted. Until one is, ASP.NET Core stays unloaded.</returns>
    /// <exception cref="InputException">It cannot be opened.</exception>
    public Dashboard? Open(ParseResult parsed, LivePlant live, bool withDefault) =>
        (withDefault ? new IPEndPoint(IPAddress.Loopback, Dashboard.DefaultPort) : parsed.GetValue(_address), parsed.GetValue(_token)) switch
        {
            ({ } address, var token) => new Dashboard(live, address, token),
            (null, null) => null,
            _ => throw new InputException($"{_token.Name} needs {_address.Name}"),
        };
}
