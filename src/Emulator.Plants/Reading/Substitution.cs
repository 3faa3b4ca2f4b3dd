using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Emulator.Plants.Expressions;
using Emulator.Plants.Yaml;

namespace Emulator.Plants.Reading;

/// <summary>Copies a piece of a template, replacing each <c>$(...)</c> with a parameter or with arithmetic on parameters.</summary>
internal sealed partial class Substitution(IReadOnlyDictionary<string, YamlNode> scope, NodeBudget budget) : IExpressionScope
{
    private const string Opening = "$(";

    public YamlNode Apply(YamlNode node)
    {
        budget.Spend(node is YamlScalar ? node.Size : 1, node.Location);
        YamlNode copy = node switch
        {
            YamlList list => new YamlList([.. list.Items.Select(Apply)], node.Location),
            YamlMap map => YamlMap.OfDistinct([.. map.Pairs.Select(pair => new YamlPair(KeyOf(pair.Key), Apply(pair.Value)))], node.Location),
            YamlScalar scalar when scalar.Value.Contains(Opening, StringComparison.Ordinal) => node.Blame(() => Fill(scalar)),
            _ => node,
        };
        NodeBudget.CheckDepth(copy.Depth, node.Location);
        return copy;
    }

    public Operand? Find(string name) => scope.TryGetValue(name, out var value) ? new Operand(null, value.Number()) : null;

    public string WhyUnknown(string name) => $"unknown parameter '{name}'{Spelling.Hint(name, scope.Keys)}";

    private static int Closing(string text, int start)
    {
        for (var (position, depth) = (start, 1); position < text.Length; position++)
        {
            depth += text[position] switch { '(' => 1, ')' => -1, _ => 0 };
            if (depth == 0)
            {
                return position;
            }
        }

        throw new InputException("'$(' is not closed; inside brackets, text with a comma needs quotes");
    }

    [GeneratedRegex("^[XxDd][0-9]?$")]
    private static partial Regex Format();

    private YamlScalar KeyOf(YamlScalar key) => Apply(key) as YamlScalar ?? throw key.Error("a key must be plain text");

    private YamlNode Fill(YamlScalar scalar)
    {
        var (text, done) = (scalar.Value, 0);
        var filled = new StringBuilder();
        for (int start; (start = text.IndexOf(Opening, done, StringComparison.Ordinal)) >= 0;)
        {
            var end = Closing(text, start + Opening.Length);
            var inside = text[(start + Opening.Length)..end].Trim();
            var parameter = scope.GetValueOrDefault(inside);
            if (parameter is not null && start == 0 && end == text.Length - 1)
            {
                budget.Spend(parameter.Size - 1, scalar.Location);
                return parameter;
            }

            var value = parameter?.Text() ?? Calculate(inside, scalar.Location);
            budget.Spend(YamlScalar.SizeOf(value.Length) - 1, scalar.Location);
            filled.Append(text, done, start - done).Append(value);
            done = end + 1;
        }

        return new YamlScalar(filled.Append(text, done, text.Length - done).ToString(), false, scalar.Location);
    }

    private string Calculate(string inside, SourceLocation location)
    {
        budget.Spend(1, location);
        var parts = inside.Split(':', 2, StringSplitOptions.TrimEntries);
        var value = ExpressionParser.Parse(parts[0], this).Evaluate([]);
        return parts.Length == 1 ? $"{value + 0.0}"
            : !Format().IsMatch(parts[1]) ? throw new InputException($"unknown format '{parts[1]}'; write X3 for hex, or D2 to pad")
            : double.IsInteger(value) && value >= 0 ? ((long)value).ToString(parts[1].ToUpperInvariant(), CultureInfo.InvariantCulture)
            : throw new InputException($"the format {parts[1]} needs a whole number from zero up, not {value}");
    }
}
