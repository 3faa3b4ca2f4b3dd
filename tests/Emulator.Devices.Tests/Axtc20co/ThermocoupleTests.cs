using CsCheck;
using Emulator.Devices.Axtc20co;

namespace Emulator.Devices.Tests.Axtc20co;

public sealed class ThermocoupleTests
{
    // From the NIST ITS-90 tables. The ends of each range are also in appendix A of the manual.
    [Theory]
    [InlineData("B", new[] { 0, 0.000, 500, 1.242, 1000, 4.834, 1820, 13.820 })]
    [InlineData("E", new[] { -270, -9.835, -100, -5.237, 100, 6.319, 1000, 76.373 })]
    [InlineData("J", new[] { -210, -8.095, 100, 5.269, 500, 27.393, 1200, 69.553 })]
    [InlineData("K", new[] { -270, -6.458, 100, 4.096, 1000, 41.276, 1372, 54.886 })]
    [InlineData("N", new[] { -270, -4.345, 100, 2.774, 1000, 36.256, 1300, 47.513 })]
    [InlineData("R", new[] { -50, -0.226, 1000, 10.506, 1500, 17.451, 1768, 21.101 })]
    [InlineData("S", new[] { -50, -0.236, 1000, 9.587, 1500, 15.582, 1768, 18.693 })]
    [InlineData("T", new[] { -270, -6.258, -100, -3.379, 100, 4.279, 400, 20.872 })]
    public void Voltages_are_those_of_the_published_tables(string type, double[] pairs) => Assert.All(
        pairs.Chunk(2), pair => Assert.Equal(pair[1], Thermocouple.Of(Enum.Parse<SensorType>(type)).Millivolts(pair[0]), tolerance: 0.00051));

    [Fact]
    public void The_inverse_finds_the_temperature() => Gen.Select(Gen.Enum<SensorType>(), Gen.Double[25, 400]).Holds(drawn =>
    {
        var thermocouple = Thermocouple.Of(drawn.Item1);
        Assert.Equal(drawn.Item2, thermocouple.Celsius(thermocouple.Millivolts(drawn.Item2)), tolerance: 0.0001);
    });
}
