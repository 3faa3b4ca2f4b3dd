namespace Emulator.Traces.Reading;

/// <summary>Splits text into lines in bounded memory, whatever the line ends.</summary>
internal sealed class LineReader(TextReader text)
{
    public const int LongestLine = 4096;

    private readonly char[] _buffer = new char[4 * LongestLine];
    private int _start;
    private int _end;
    private bool _followsReturn;
    private bool _isInLongLine;

    public long Number { get; private set; }

    /// <summary>The next line, or null at the end. One past the limit is cut off a character after it.</summary>
    public string? Next()
    {
        while (true)
        {
            var held = _buffer.AsSpan(_start.._end);
            var length = held.IndexOfAny('\r', '\n');
            if (length >= 0)
            {
                var isRemainder = _isInLongLine || (_followsReturn && held[0] == '\n');
                (_start, _followsReturn, _isInLongLine) = (_start + length + 1, held[length] == '\r', false);
                if (!isRemainder)
                {
                    return Line(held[..length]);
                }
            }
            else if (held.Length > LongestLine && !_isInLongLine)
            {
                _isInLongLine = true;
                return Line(held);
            }
            else if (!Refill(_isInLongLine ? [] : held))
            {
                _start = _end;
                return _end == 0 ? null : Line(_buffer.AsSpan(0, _end));
            }
        }
    }

    private bool Refill(ReadOnlySpan<char> kept)
    {
        kept.CopyTo(_buffer);
        (_start, _end) = (0, kept.Length);
        var count = text.Read(_buffer, _end, _buffer.Length - _end);
        _end += count;
        return count > 0;
    }

    private string Line(ReadOnlySpan<char> line)
    {
        Number++;
        return line[..Math.Min(line.Length, LongestLine + 1)].ToString();
    }
}
