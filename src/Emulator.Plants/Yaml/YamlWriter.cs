using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Emulator.Plants.Yaml;

/// <summary>Writes a tree as text that reads back the same.</summary>
internal static class YamlWriter
{
    private static readonly SourceLocation Nowhere = new("");

    public static YamlScalar Scalar(string text) => new(text, false, Nowhere);

    public static YamlList List(IEnumerable<YamlNode> items) => new([.. items], Nowhere);

    public static YamlMap Map(IEnumerable<YamlPair> pairs) => new([.. pairs], Nowhere);

    public static YamlPair Pair(string key, YamlNode value) => new(Scalar(key), value);

    /// <param name="blockLevels">How many levels get a line per entry. Deeper ones are written in brackets.</param>
    /// <param name="replacements">Other text for some of the scalars.</param>
    public static string Write(YamlNode root, int blockLevels, Func<YamlScalar, string?>? replacements = null)
    {
        using var text = new StringWriter { NewLine = "\n" };
        var emitter = new Emitter(text, EmitterSettings.Default.WithIndentedSequences().WithNewLine("\n"));
        emitter.Emit(new StreamStart());
        emitter.Emit(new DocumentStart());
        Emit(root, blockLevels);
        emitter.Emit(new DocumentEnd(isImplicit: true));
        emitter.Emit(new StreamEnd());
        return text.ToString();

        void Emit(YamlNode node, int levels)
        {
            switch (node)
            {
                case YamlScalar scalar:
                    emitter.Emit(EventOf(replacements?.Invoke(scalar) ?? scalar.Value, scalar.IsNull));
                    break;
                case YamlList list:
                    emitter.Emit(new SequenceStart(default, default, true, levels > 0 ? SequenceStyle.Block : SequenceStyle.Flow));
                    foreach (var item in list.Items)
                    {
                        Emit(item, levels - 1);
                    }

                    emitter.Emit(new SequenceEnd());
                    break;
                case YamlMap map:
                    emitter.Emit(new MappingStart(default, default, true, levels > 0 ? MappingStyle.Block : MappingStyle.Flow));
                    foreach (var (key, value) in map.Pairs)
                    {
                        emitter.Emit(EventOf(key.Value, isNull: false));
                        Emit(value, levels - 1);
                    }

                    emitter.Emit(new MappingEnd());
                    break;
            }
        }
    }

    private static Scalar EventOf(string text, bool isNull)
    {
        var needsEscapes = !isNull && (YamlScalar.SpellsNull(text) || text.AsSpan().ContainsAnyExceptInRange(' ', '~'));
        return new Scalar(default, default, isNull ? "null" : text, needsEscapes ? ScalarStyle.DoubleQuoted : ScalarStyle.Any, true, true);
    }
}
