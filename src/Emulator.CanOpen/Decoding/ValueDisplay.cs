using Emulator.Can;
using Emulator.CanOpen.Objects;

namespace Emulator.CanOpen.Decoding;

/// <summary>Shows bytes from the bus as the value that they stand for.</summary>
internal static class ValueDisplay
{
    public static string Hex(ReadOnlySpan<byte> bytes) => bytes.IsEmpty ? "no data" : BitConverter.ToString(bytes.ToArray()).Replace('-', ' ');

    public static string Hex(in CanFrame frame) => Hex(frame.ToBytes());

    public static string Count(long bytes) => bytes == 1 ? "1 byte" : $"{bytes} bytes";

    /// <summary>A number in decimal, and in hex too where it may be a pattern of bits.</summary>
    public static string Number(DataType? type, ulong raw, int bits) => type switch
    {
        { } known when known.IsSigned() || known.IsReal() => ValueText.Format(known, CanFrame.Unpack(raw, known.Bytes())),
        _ => raw < 10 ? $"{raw}" : $"{raw} (0x{raw.ToString($"X{(bits + 7) / 8 * 2}")})",
    };

    /// <summary>A value of <paramref name="length"/> bytes, of which <paramref name="start"/> holds the first.</summary>
    public static string Value(DataType? type, ReadOnlySpan<byte> start, long length)
    {
        var isNumber = type is { } known ? known.IsNumber() && known.Bytes() == length : length is >= 1 and <= 4;
        if (isNumber)
        {
            return Number(type, CanFrame.Pack(start), 8 * (int)length);
        }

        var isText = type is DataType.VisibleString or DataType.UnicodeString
            || (type is null && start.TrimEnd((byte)0) is { IsEmpty: false } letters && !letters.ContainsAnyExceptInRange((byte)' ', (byte)'~'));
        var shown = isText ? $"\"{ValueText.Format(type ?? DataType.VisibleString, start)}\"" : Hex(start);
        return length > start.Length ? $"{shown}... ({Count(length)})" : type?.IsNumber() == true ? $"{shown} (wrong length for {type})" : shown;
    }
}
