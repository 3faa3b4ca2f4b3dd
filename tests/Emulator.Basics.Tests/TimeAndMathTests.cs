using CsCheck;

namespace Emulator.Basics.Tests;

public class TimeAndMathTests
{
    [Theory]
    [InlineData("100us", 100_000)]
    [InlineData("1.5 s", 1_500_000_000)]
    [InlineData("2min", 120_000_000_000)]
    [InlineData("60d", 5_184_000_000_000_000)]
    public void A_duration_is_a_number_and_a_unit(string text, long nanoseconds) => Assert.Equal(nanoseconds, SimTime.Parse(text).Nanoseconds);

    [Theory]
    [InlineData("100")]
    [InlineData("-1s")]
    [InlineData("1m")]
    [InlineData("99999999d")]
    public void Anything_else_is_refused(string text) => Assert.Throws<InputException>(() => SimTime.Parse(text));

    [Fact]
    public void Any_time_reads_back_from_its_text() =>
        Gen.Long[0, SimTime.Longest.Nanoseconds].Holds(
            nanoseconds => Assert.Equal(nanoseconds, SimTime.Parse($"{new SimTime(nanoseconds)}").Nanoseconds));

    [Fact]
    public void The_portable_functions_agree_with_the_platforms() => Gen.Double[-30, 30].Holds(x =>
    {
        Assert.Equal(1, PortableMath.Exp(x) / Math.Exp(x), tolerance: 1e-12);
        Assert.Equal(x, PortableMath.Log(Math.Exp(x)), tolerance: 1e-12);
        Assert.Equal(Math.Sin(2 * Math.PI * x), PortableMath.SinTurns(x), tolerance: 1e-12);
    });

    // The first output of SplitMix64 from a state of zero, as Vigna's reference implementation gives it.
    [Fact]
    public void The_generator_is_splitmix64() => Assert.Equal(0xE220A8397B1DCDAF, default(RandomStream).Next());

    [Fact]
    public void Normal_draws_have_mean_0_and_variance_1()
    {
        var stream = new RandomStream(1, "test");
        var draws = Enumerable.Range(0, 100_000).Select(_ => stream.Normal()).ToList();
        Assert.Equal(0, draws.Average(), tolerance: 0.02);
        Assert.Equal(1, draws.Average(draw => draw * draw), tolerance: 0.02);
    }
}
