using System.Globalization;
using System.Text;

namespace Emulator.Basics;

/// <summary>Keeps text from a file or a bus from steering the terminal.</summary>
internal static class Printable
{
    /// <summary>The text on one line, with control and direction characters written as escapes.</summary>
    public static string Of(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAnyExceptInRange(' ', '~'))
        {
            return text.ToString();
        }

        var shown = new StringBuilder();
        foreach (var character in text)
        {
            var isHidden = char.GetUnicodeCategory(character)
                is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            shown.Append(!isHidden ? $"{character}" : character <= 0xFF ? $"\\x{(int)character:X2}" : $"\\u{(int)character:X4}");
        }

        return shown.ToString();
    }
}
