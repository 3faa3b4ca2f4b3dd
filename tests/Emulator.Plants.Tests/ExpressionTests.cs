using Emulator.CanOpen;

namespace Emulator.Plants.Tests;

public sealed class ExpressionTests : Workshop
{
    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 8", 6.5)]
    [InlineData("10-2-3", 5)]
    [InlineData("-(2e-1 + 1E+1) * 0x10 + 10h", -147.2)]
    [InlineData("0x1E-1", 29)]
    [InlineData("not 1 > 2 and (0 or true)", 1)]
    [InlineData("0x237 & 0x6F == 0x27", 1)]
    [InlineData("3 > 2 > 1", 1)]
    [InlineData("-1 % 16 + 1 / 0", 15)]
    [InlineData("clamp(7, 0, 5) + min(3, 2, 1) + max(1, 2) + abs(-3) + sqrt(16) + if(0, 10, 20)", 35)]
    [InlineData("left-arm.out1-io.out1-abs(1)", 4, 7.0, 2.0)]
    [InlineData("io.0x2000.1-1 + io.2000sub1", 5, 3.0)]
    [InlineData("io.state == pre-operational", 1, 127.0)]
    [InlineData("io.state == off and io.run-led == off", 1, -1.0, 0.0)]
    [InlineData("io.state != 'operational'", 0, 5.0)]
    [InlineData("io.0x2001 == 0.1 and io.0x2001 <= 0.1", 1, (double)0.1f)]
    [InlineData("io.ai1 == 0.1", 0, (double)0.1f)]
    public void Evaluates(string text, double expected, params double[] inputs)
    {
        var expression = Read(Base).Names.Parse(text);

        Assert.Equal(inputs.Length, expression.Inputs.Count);
        Assert.Equal(expected, expression.Evaluate(inputs), precision: 9);
    }

    [Fact]
    public void Evaluation_allocates_nothing()
    {
        var expression = Read(Base).Names.Parse("abs(io.ai1 - 2) < 3 and main.load > 1");
        double[] inputs = [1, 2];
        expression.Evaluate(inputs);

        var before = GC.GetAllocatedBytesForCurrentThread();
        expression.Evaluate(inputs);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData("io.state", (int)NmtState.PreOperational, "pre-operational")]
    [InlineData("io.error-led", 0, "off")]
    [InlineData("io.ai1", (double)0.1f, "0.1")]
    [InlineData("io.0x1000", 4294967295, "4294967295")]
    public void Values_are_shown_as_they_are_written(string name, double number, string shown) =>
        Assert.Equal(shown, ValueFormat.Show(Read(Base).Names.Resolve(name), number));
}
