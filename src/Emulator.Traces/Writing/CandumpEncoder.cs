using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using Emulator.Can;

namespace Emulator.Traces.Writing;

/// <summary>The log format of <c>candump -l</c>: <c>(0000000001.250000) can0 181#0102</c>.</summary>
internal sealed class CandumpEncoder(IReadOnlyList<string> buses) : TraceEncoder
{
    private const int SecondsWidth = 12;

    private readonly byte[][] _buses = [.. buses.Select(name => Encoding.UTF8.GetBytes($") {Printable.Of(name).Replace(' ', '_')} "))];
    private readonly byte[] _secondsText = new byte[SecondsWidth];
    private long _seconds = -1;

    public override int LongestRecord => base.LongestRecord + _buses.Sum(name => name.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Encode(Span<byte> to, long number, SimTime time, int bus, in CanFrame frame)
    {
        var (seconds, nanoseconds) = Math.DivRem(time.Nanoseconds, 1_000_000_000);
        if (seconds != _seconds)
        {
            StartSecond(seconds);
        }

        _secondsText.AsSpan(0, SecondsWidth).CopyTo(to);
        var microseconds = (uint)nanoseconds / 1000;
        for (var place = SecondsWidth + 5; place >= SecondsWidth; place--, microseconds /= 10)
        {
            to[place] = (byte)('0' + (microseconds % 10));
        }

        var at = SecondsWidth + 6;
        _buses[bus].AsSpan().CopyTo(to[at..]);
        at += _buses[bus].Length;
        var id = frame.Header & (CanId.HighestExtended | CanFrame.ErrorFlag);
        for (var shift = frame.IsError || frame.Id.IsExtended ? 28 : 8; shift >= 0; shift -= 4)
        {
            to[at++] = HexDigit(id >> shift);
        }

        to[at++] = (byte)'#';
        var data = frame.Data;
        for (var left = frame.DataLength; left > 0; left--, data >>= 8)
        {
            to[at++] = HexDigit(data >> 4);
            to[at++] = HexDigit(data);
        }

        if (frame.IsRemote)
        {
            to[at++] = (byte)'R';
            if (frame.Length > 0)
            {
                to[at++] = HexDigit(frame.Length);
            }
        }

        to[at] = (byte)'\n';
        return at + 1;
    }

    private void StartSecond(long seconds)
    {
        _seconds = seconds;
        Utf8.TryWrite(_secondsText, $"({seconds:D10}.", out _);
    }
}
