using System.Text.RegularExpressions;
using CsCheck;

namespace Emulator.Plants.Tests;

public sealed partial class RobustnessTests
{
    private static readonly string[] Tokens =
    [
        "", "[", "]", "{", "}", "[]", "{}", ": ", "- ", ",", ";", "\n", "\t", "\"", "'", "*box", "&box ", "<<: ", "? ", "!", "|", "%",
        "#", "---\n", "null",
        "\"\\UFFFFFFFF\"", "\"\\0\"", "\"\"", "$(", "$(i:X)", ")", "(", "..", ".", "-", "-1", "0", "255", "1e308",
        "99999999999999999999", "0s", "50000d", "io",
        "main", "a", "io.0x1008", "not", "é", "\u2028", "1:00", "time",
    ];

    private static readonly Gen<string> Pieces = Gen.Int[0, Tokens.Length - 1].Select(index => Tokens[index]);

    [Fact]
    public void No_change_to_a_plant_crashes_the_reader_and_what_reads_can_be_written_again() => Mutations(Samples.Everything).Holds(
        text =>
        {
            if (ReadOrRefuse(text, Samples.Csv) is { } plant)
            {
                var copy = Samples.Read(PlantWriter.Standalone(plant, [], 0, null, "."));
                Assert.Equal(plant.Signals.Select(signal => signal.Target), copy.Signals.Select(signal => signal.Target));
                Assert.Equal(PlantLint.Check(plant).Select(warning => warning.Message), PlantLint.Check(copy).Select(warning => warning.Message));
            }
        },
        cases: 3000);

    [Fact]
    public void No_soup_of_tokens_crashes_the_reader() =>
        Pieces.Array[0, 12].Select(string.Concat).Holds(text => Assert.Null(ReadOrRefuse(text, "")), cases: 3000);

    [Fact]
    public void No_change_to_a_table_crashes_the_reader_or_gives_times_that_go_back() => Mutations(Samples.Csv).Holds(
        csv =>
        {
            if (ReadOrRefuse("buses: { main: 1M }\nsignals: { a: { csv: in.csv } }", csv)?.Signals[0].Waveform is TableWave table)
            {
                Assert.Equal(table.Times.Order(), table.Times);
            }
        },
        cases: 2000);

    [GeneratedRegex(@"[\w.$*-]+|[^\w]")]
    private static partial Regex Token();

    private static Gen<string> Mutations(string original)
    {
        var tokens = Token().Matches(original).Select(match => match.Value).ToArray();
        return Gen.Select(Gen.Int[0, tokens.Length - 1], Pieces).Array[1, 2].Select(edits =>
            string.Concat(tokens.Select((token, at) => edits.FirstOrDefault(edit => edit.Item1 == at).Item2 ?? token)));
    }

    private static Plant ReadOrRefuse(string yaml, string csv)
    {
        try
        {
            return Samples.Read(yaml, csv);
        }
        catch (InputException error)
        {
            Assert.True(error.Location is { File: not "", Line: > 0 }, error.Message);
            return null;
        }
    }
}
