using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Emulator.Links.Transport;

/// <summary>Where to listen, as users write it: <c>[host:]port</c>.</summary>
internal static class Address
{
    /// <summary>The host is an IP address or <c>localhost</c>, and defaults to loopback. Port 0 stands for any free one.</summary>
    /// <exception cref="InputException">It is no such address.</exception>
    public static IPEndPoint Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        var host = colon < 0 ? "" : text[..colon];
        var address = host is "" or "localhost" ? IPAddress.Loopback
            : (host.StartsWith('[') || host.Count('.') == 3) && IPAddress.TryParse(host, out var parsed) ? parsed
            : null;
        return address is not null && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port)
            ? new IPEndPoint(address, port)
            : throw new InputException(
                $"'{Printable.Of(text)}' is not an address: write a port up to 65535, or an IP address and a port, such as 0.0.0.0:29536");
    }

    /// <summary>Why <paramref name="link"/> cannot listen there, for the user.</summary>
    public static InputException Refusal(string link, IPEndPoint address, SocketError error) => new(error switch
    {
        SocketError.AddressAlreadyInUse =>
            $"--{link}: port {address.Port} on {address.Address} is in use; stop what listens there, or name another port",
        SocketError.AddressNotAvailable => $"--{link}: {address.Address} is not an address of this machine",
        _ => $"--{link}: cannot listen on {address}: {new SocketException((int)error).Message}",
    });
}
