using System.Text.RegularExpressions;

namespace Emulator.Plants.Csv;

/// <summary>Numbers as spreadsheets write them, with either decimal mark and with grouped thousands.</summary>
internal static partial class CsvNumbers
{
    public static double? Parse(string cell, char mark)
    {
        var text = cell.Replace('\u2212', '-');
        if (Grouped().Match(text) is { Success: true } grouped && grouped.Groups["group"].Value[0] is var group && group != mark)
        {
            text = text.Replace($"{group}", "");
        }

        return !text.Contains(mark == '.' ? ',' : '.') && Numbers.TryParseReal(text.Replace(',', '.'), out var value) ? value
            : bool.TryParse(cell, out var flag) ? flag ? 1 : 0
            : null;
    }

    public static bool IsNumber(string cell) => (Parse(cell, '.') ?? Parse(cell, ',')) is not null;

    /// <summary>The decimal mark that a cell proves, by being a number with that one alone.</summary>
    public static char? MarkOf(string cell) => (Parse(cell, '.'), Parse(cell, ',')) switch
    {
        (not null, null) => '.',
        (null, not null) => ',',
        _ => null,
    };

    /// <summary>Whether it is like <c>1,250</c>, which is two different numbers.</summary>
    public static bool IsAmbiguous(string cell) => Parse(cell, '.') is { } point && Parse(cell, ',') is { } comma && point != comma;

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<group>[.,' \u00A0\u202F\u2019])[0-9]{3}(\k<group>[0-9]{3})*((?!\k<group>)[.,][0-9]*)?$")]
    private static partial Regex Grouped();
}
