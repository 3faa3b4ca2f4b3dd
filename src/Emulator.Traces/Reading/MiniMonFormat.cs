using System.Globalization;

namespace Emulator.Traces.Reading;

/// <summary>IXXAT MiniMon's trace: quoted fields for time, identifier, format, flags and data.</summary>
internal sealed class MiniMonFormat : LineFormat
{
    private static readonly string[] Headers = ["ASCII Trace IXXAT", "Date:", "Start time:", "Stop time:", "Baudrate:", "\"Time\"", "Time;"];

    public static bool Recognises(string line) =>
        line.StartsWith(Headers[0], StringComparison.Ordinal) || new MiniMonFormat().Read(line) == LineKind.Frame;

    public override LineKind Read(string line)
    {
        if (line.Replace("\"", "").Split(';', StringSplitOptions.TrimEntries) is not [[>= '0' and <= '9', ..] clock, var number, var format and ("Std" or "Ext"), var flags, var data])
        {
            // Any other count of overruns means that frames were lost, which earns a warning.
            return Words(line) is ["Overruns:", "0"] || Headers.Any(header => line.StartsWith(header, StringComparison.Ordinal))
                ? LineKind.NoFrame
                : LineKind.NotUnderstood;
        }

        var words = Words(data);
        var isRemote = flags.Contains("Rtr", StringComparison.OrdinalIgnoreCase);
        var length = isRemote ? words is [.., "=", var code] ? Number(code) : 0 : words.Length <= 8 ? (uint)words.Length : null;
        return Found(Clock(clock), "1", Frame(Id(Number(number), format == "Ext"), length, words, isRemote));
    }

    private static SimTime? Clock(string text) =>
        text.Split(':') is [var first, var second, { Length: < 16 } third] && ushort.TryParse(first, CultureInfo.InvariantCulture, out var hours)
        && byte.TryParse(second, CultureInfo.InvariantCulture, out var minutes) && Time(third, Second) is { Seconds: >= 0 and < 61 } seconds
            ? SimTime.FromSeconds((hours * 3600L) + (minutes * 60)) + seconds
            : null;
}
