using System.Text;
using Emulator.Can;

namespace Emulator.CanOpen.Objects;

/// <summary>Converts between an object's bytes and the text that users type and read.</summary>
internal static class ValueText
{
    /// <summary>
    /// The bytes of a value. Hex may give a signed number's bit pattern. Octet strings and domains take
    /// <c>hex:0102</c> or plain text.
    /// </summary>
    /// <exception cref="InputException">The text is no value of that type.</exception>
    public static byte[] Parse(DataType type, string text)
    {
        if (type.IsNumber())
        {
            return CanFrame.Unpack(ParseNumber(type, text.Trim()), type.Bytes());
        }

        if (!text.StartsWith("hex:", StringComparison.Ordinal))
        {
            return (type == DataType.UnicodeString ? Encoding.Unicode : Encoding.UTF8).GetBytes(text);
        }

        var digits = text[4..].Replace(" ", "");
        return digits.Length % 2 == 0 && digits.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(digits)
            : throw new InputException("'hex:' must be followed by pairs of hex digits");
    }

    /// <summary>The value in a form that <see cref="Parse"/> reads back.</summary>
    public static string Format(DataType type, ReadOnlySpan<byte> bytes) => type switch
    {
        DataType.VisibleString => Encoding.UTF8.GetString(bytes).TrimEnd('\0'),
        DataType.UnicodeString => Encoding.Unicode.GetString(bytes).TrimEnd('\0'),
        _ when !type.IsNumber() || bytes.Length != type.Bytes() => "hex:" + Convert.ToHexString(bytes),
        DataType.Real32 => $"{(float)type.ToNumber(CanFrame.Pack(bytes))}",
        DataType.Real64 => $"{type.ToNumber(CanFrame.Pack(bytes))}",
        _ => $"{type.ToInteger(CanFrame.Pack(bytes))}",
    };

    private static ulong ParseNumber(DataType type, string text)
    {
        if (type.IsReal())
        {
            return Numbers.TryParseReal(text, out var real) && double.IsFinite(type.ToNumber(type.FromNumber(real)))
                ? type.FromNumber(real)
                : throw new InputException($"'{text}' is not a number that fits {type}");
        }

        if (bool.TryParse(text, out var flag))
        {
            return flag ? 1UL : 0;
        }

        if (!Numbers.TryParseInteger(text, out var value))
        {
            throw new InputException($"'{text}' is not a whole number, which {type} needs");
        }

        var mask = DataTypes.Mask(type.Bits());
        var isHex = text.AsSpan().ContainsAny("xXhH");
        return value >= type.Lowest() && value <= (isHex ? mask : type.Highest())
            ? (ulong)value & mask
            : throw new InputException($"{text} does not fit {type}, which holds {type.Lowest()} to {type.Highest()}");
    }
}
