using System.Globalization;

namespace Emulator.Basics;

/// <summary>Numbers as users write them: decimal, unless they start with <c>0x</c> or end in <c>h</c>.</summary>
internal static class Numbers
{
    public static bool TryParseInteger(ReadOnlySpan<char> text, out Int128 value)
    {
        text = text.Trim();
        var negative = text.StartsWith('-');
        if (negative || text.StartsWith('+'))
        {
            text = text[1..];
        }

        var digits = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? text[2..]
            : text.EndsWith("h", StringComparison.OrdinalIgnoreCase) ? text[..^1]
            : text;
        var style = digits.Length == text.Length ? NumberStyles.None : NumberStyles.AllowHexSpecifier;
        var parsed = ulong.TryParse(digits, style, CultureInfo.InvariantCulture, out var magnitude);
        value = negative ? -(Int128)magnitude : magnitude;
        return parsed;
    }

    /// <summary>Reads a whole number or a finite decimal fraction.</summary>
    public static bool TryParseReal(ReadOnlySpan<char> text, out double value)
    {
        if (TryParseInteger(text, out var whole))
        {
            value = (double)whole;
            return true;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }
}
