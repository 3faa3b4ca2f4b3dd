using System.Text;
using System.Text.RegularExpressions;

namespace Emulator.Links.Transport;

/// <param name="IsTooLong">Then the text is only its beginning.</param>
internal readonly record struct Message(string Text, bool IsTooLong);

/// <summary>Cuts what a client sends into messages of bounded length.</summary>
/// <param name="ends">The characters that end a message, and are left out of it.</param>
internal sealed partial class MessageReader(Connection connection, string ends, int longest)
{
    private readonly byte[] _ends = Encoding.ASCII.GetBytes(ends);
    private readonly byte[] _buffer = new byte[4096];
    private readonly List<byte> _message = [];
    private Memory<byte> _unread;
    private bool _hasBegun;

    /// <summary>Any web page can make a browser post text to a local port. Such a client is turned away before its body is read.</summary>
    public static bool IsFromBrowser(Connection connection, ReadOnlySpan<byte> opening)
    {
        var isHttp = HttpRequest().IsMatch(Encoding.Latin1.GetString(opening[..Math.Min(opening.Length, 16)]));
        if (isHttp)
        {
            connection.Client.CountRefused("an HTTP request");
        }

        return isHttp;
    }

    /// <returns>Null once the client has gone. An unfinished message is then lost.</returns>
    public async ValueTask<Message?> ReadAsync()
    {
        _message.Clear();
        var isTooLong = false;
        while (true)
        {
            if (_unread.IsEmpty)
            {
                _unread = _buffer.AsMemory(0, await connection.ReadAsync(_buffer));
                if (_unread.IsEmpty || (!_hasBegun && IsFromBrowser(connection, _unread.Span)))
                {
                    return null;
                }

                _hasBegun = true;
            }

            var end = _unread.Span.IndexOfAny(_ends);
            var length = end < 0 ? _unread.Length : end;
            isTooLong |= _message.Count + length > longest;
            _message.AddRange(_unread.Span[..Math.Min(length, longest - _message.Count)]);
            _unread = _unread[(end < 0 ? length : end + 1)..];
            if (end >= 0)
            {
                return new Message(Encoding.UTF8.GetString([.. _message]), isTooLong);
            }
        }
    }

    [GeneratedRegex("^(GET|HEAD|POST|PUT|DELETE|OPTIONS|PATCH) /")]
    private static partial Regex HttpRequest();
}
