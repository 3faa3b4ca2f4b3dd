using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace Emulator.Web.Hosting;

/// <summary>Decides who may talk to the dashboard: not other sites' pages, and off loopback nobody without the token.</summary>
internal sealed class Gate
{
    private const int ShortestToken = 16;
    private const int LongestToken = 128;
    private const int DrawnTokenDigits = 32;
    private const string TokenKey = "token";
    private const string Bearer = "Bearer ";

    /// <param name="token">Null draws one if the address needs it.</param>
    /// <exception cref="InputException">The token is too weak, or does not fit in a URL.</exception>
    public Gate(IPAddress address, string? token)
    {
        if (token is not null && (token.Length is < ShortestToken or > LongestToken || !token.All(IsUrlSafe)))
        {
            throw new InputException($"--web-token: use {ShortestToken} to {LongestToken} letters, digits, '-' and '_'");
        }

        Token = token ?? (IPAddress.IsLoopback(address) ? null : RandomNumberGenerator.GetHexString(DrawnTokenDigits, lowercase: true));
    }

    public string? Token { get; }

    /// <summary>The path at which a browser gets in.</summary>
    public string Entrance => Token is null ? "/" : $"/?{TokenKey}={Token}";

    /// <exception cref="Refusal">The request may not pass.</exception>
    public void Admit(HttpContext context)
    {
        var request = context.Request;

        // A site can point its own name at this machine, but it cannot learn the token that way.
        if (Token is null && !IsLoopback(new HostString(request.Headers.Host).Host))
        {
            throw new Refusal(HttpStatusCode.Forbidden, "the Host must be localhost or a loopback address; to use another name, give --web-token");
        }

        if (IsFromAnotherSite(request))
        {
            throw new Refusal(HttpStatusCode.Forbidden, "pages of another origin may not use the dashboard");
        }

        if (Token is not null)
        {
            CheckToken(context, Token);
        }
    }

    private static bool IsUrlSafe(char character) => char.IsAsciiLetterOrDigit(character) || character is '-' or '_';

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    // Browsers leave Origin out of plain GETs, and say where those come from in Sec-Fetch-Site. A link to the page itself is fine.
    private static bool IsFromAnotherSite(HttpRequest request) => request.Headers.Origin is { Count: > 0 } origin
        ? origin != $"http://{request.Headers.Host}" && origin != $"https://{request.Headers.Host}"
        : request.Path != "/" && $"{request.Headers["Sec-Fetch-Site"]}" is "cross-site" or "same-site";

    private static void CheckToken(HttpContext context, string token)
    {
        bool IsToken(string? given) => CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given ?? ""), Encoding.UTF8.GetBytes(token));

        // Cookies know no ports, and two dashboards on one machine must not overwrite each other's.
        var (request, cookie) = (context.Request, $"canemu-{context.Connection.LocalPort}");
        var authorization = $"{request.Headers.Authorization}";
        var bearer = authorization.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) ? authorization[Bearer.Length..] : null;
        if (request.Path == "/" && IsToken(request.Query[TokenKey]))
        {
            context.Response.Cookies.Append(cookie, token, new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Strict });
        }
        else if (!IsToken(bearer ?? request.Cookies[cookie]))
        {
            context.Response.Headers.WWWAuthenticate = Bearer.Trim();
            throw new Refusal(
                HttpStatusCode.Unauthorized, "this needs the token: open the URL that canemu serve printed, or send 'Authorization: Bearer TOKEN'");
        }
    }
}
