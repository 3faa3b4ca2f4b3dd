using System.Net;

namespace Emulator.Web.Hosting;

/// <summary>A request that is turned down with another status than the 400 of an <see cref="InputException"/>.</summary>
internal sealed class Refusal(HttpStatusCode status, string cause) : Exception(cause)
{
    public HttpStatusCode Status => status;

    /// <summary>The SDO abort code behind it, if any.</summary>
    public string? Abort { get; init; }

    /// <summary>Looks up a name from a path, where an unknown one means that there is no such resource.</summary>
    public static T UnlessFound<T>(Func<T> find)
    {
        try
        {
            return find();
        }
        catch (InputException error)
        {
            throw new Refusal(HttpStatusCode.NotFound, error.Cause);
        }
    }
}
