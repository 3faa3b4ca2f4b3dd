namespace Emulator.Plants.Tests;

/// <summary>Values in <c>stored</c> that the valve controller would refuse over SDO.</summary>
public sealed class StoredLintTests
{
    [Theory]
    [InlineData("0x6310.2: 40", "output 2 goes from 0 to 100, but 0x7323.2 is 1500, 0x7341.2 is 500; a stored type brings no automatic updates")]
    [InlineData("0x7320.3: 4500", "0x7320.3 must be below 0x7322.3")]
    [InlineData("0x3020: 9, 0x3026.1: 90, 0x3026.2: 240", "0x3026.3 is below 0x3026.2; raise it, or end the table with 0 in 0x3025.3")]
    public void Table_3_and_sections_2_3_8_and_1_5_1_give_warnings(string stored, string expected) =>
        Assert.EndsWith($"'stored' of valves: {expected}", Assert.Single(Check(stored)), StringComparison.Ordinal);

    [Theory]
    [InlineData("0x6310.2: 40, 0x6332.2: 1, 0x7323.2: 1000")]
    [InlineData("0x6310.2: 1000")]
    [InlineData("0x3020: 9, 0x3026.1: 90, 0x3026.2: 240, 0x3025.3: 0")]
    public void What_is_not_in_use_gives_none(string stored) => Assert.Empty(Check(stored));

    private static IEnumerable<string> Check(string stored)
    {
        var yaml = $$"""
            buses: { main: { bitrate: 500k } }
            nodes:
              valves: { device: ax021211, id: 20, stored: { {{stored}} } }
            """;
        return PlantLint.Check(PlantReader.ReadText(yaml, Repository.PathOf("tools/bench"), [])).Select(warning => warning.ToString());
    }
}
