using Emulator.CanOpen;
using Emulator.CanOpen.Network;

namespace Emulator.Plants.Expressions;

/// <summary>The names in an expression that stand for a fixed number.</summary>
internal static class Words
{
    private const string Off = "off";

    public static IEnumerable<string> All => Nmt.States.Keys.Union(Indicators.Names.Keys).Concat(["true", "false"]);

    public static bool IsReserved(string name) => Find(name) is not null || name is "and" or "or" or "not" || Operators.Functions.ContainsKey(name);

    public static ConstantTerm? Find(string word) =>
        word is "true" or "false" ? new ConstantTerm(word == "true" ? 1 : 0, word)
        : Indicators.Names.TryGetValue(word, out var led) ? new ConstantTerm((int)led, word)
        : Nmt.States.TryGetValue(word, out var state) ? new ConstantTerm((int)state, word)
        : null;

    /// <summary>What a term means when compared with another: <c>off</c> is one number for a state, and zero for all else.</summary>
    public static Term Beside(Term term, Term other)
    {
        if (term is not ConstantTerm { Word: { } word } || other is not InputTerm { Value: var value })
        {
            return term;
        }

        if (value.Kind == ValueKind.State)
        {
            return Nmt.States.TryGetValue(word, out var state)
                ? new ConstantTerm((int)state, word)
                : throw new InputException($"{value.Name} is never '{word}'{Spelling.Hint(word, Nmt.States.Keys)}");
        }

        return ValueFormat.IsLed(value) && word != Off && Nmt.States.ContainsKey(word)
            ? throw new InputException($"{value.Name} is never '{word}'{Spelling.Hint(word, Indicators.Names.Keys)}")
            : term;
    }
}
