namespace Emulator.Simulation.Tests;

// Expected values are those of the closed formulas.
public class SignalTests
{
    private const string Step = "u: { square: { low: 0, high: 1, period: 100s } }";

    [Theory]
    [InlineData("{ ramp: { from: 2, to: 4, over: 1s, after: 1s } }", "500ms", 2)]
    [InlineData("{ ramp: { from: 2, to: 4, over: 1s, after: 1s } }", "1250ms", 2.5)]
    [InlineData("{ ramp: { from: 2, to: 4, over: 1s } }", "5s", 4)]
    [InlineData("{ sine: { mean: 1, amplitude: 2, period: 1200ms } }", "900ms", -1)]
    [InlineData("{ sine: { amplitude: 1, period: 2s, phase: 30 } }", "2s", 0.5)]
    [InlineData("{ square: { low: 3, high: 5, period: 1s, duty: 0.25 } }", "1249ms", 5)]
    [InlineData("{ square: { low: 3, high: 5, period: 1s, duty: 0.25 } }", "1250ms", 3)]
    [InlineData("{ lag: { input: u, gain: 10, tau: 1s, initial: 0 } }", "1s", 6.321205588)]
    [InlineData("{ lag: { input: u, gain: 10, offset: 1, tau: 1s } }", "0s", 11)]
    [InlineData("{ integrator: { input: u, gain: 2, initial: 1 } }", "3s", 7)]
    [InlineData("{ integrator: { input: u, gain: 2, max: 5 } }", "9s", 5)]
    [InlineData("{ delay: { input: u, by: 1s } }", "50999ms", 1)]
    [InlineData("{ delay: { input: u, by: 1s } }", "51s", 0)]
    [InlineData("{ expr: 3 * u + 1 }", "0s", 4)]
    public void A_signal_has_the_value_of_its_formula(string signal, string time, double value)
    {
        using var rig = new Rig($"buses: {{ main: 1M }}\nfor: 1h\nsignals: {{ y: {signal}, {Step} }}");
        rig.To(time);
        Assert.Equal(value, rig.Value("y"), tolerance: 1e-8);
    }

    [Fact]
    public void A_table_is_interpolated_and_loops()
    {
        using var scratch = new Scratch();
        var table = scratch.Write("t.csv", "time;value\n0;0\n1;1,5\n2;1,5\n");
        using var rig = new Rig($"buses: {{ main: 1M }}\nsignals: {{ y: {{ csv: {{ file: '{table}', interpolate: true, loop: true }} }} }}");
        rig.To("2500ms");
        Assert.Equal(0.75, rig.Value("y"), tolerance: 1e-9);
    }

    [Fact]
    public void Noise_has_its_mean_and_sigma_and_depends_on_the_seed_alone()
    {
        static double[] Draws(int seed, string more = "") =>
            [.. Rig.Passing($"buses: {{ main: 1M }}\nseed: {seed}\nfor: 100s\nsignals: {{ {more} y: {{ noise: {{ mean: 5, sigma: 2 }} }} }}\nwatch: [y]").Samples.Select(sample => sample.Value)];
        var draws = Draws(1);
        Assert.Equal(5, draws.Average(), tolerance: 0.1);
        Assert.Equal(2, Math.Sqrt(draws.Average(draw => (draw - 5) * (draw - 5))), tolerance: 0.1);
        Assert.Equal(draws, Draws(1, "x: { noise: { sigma: 1 } },"));
        Assert.NotEqual(draws, Draws(2));
    }

    [Fact]
    public void Signals_that_have_settled_schedule_nothing()
    {
        using var rig = new Rig(
            "buses: { main: 1M }\nfor: 1h\nsignals: { r: { ramp: { from: 0, to: 1, over: 1s } }, y: { lag: { input: r, tau: 100ms } } }");
        rig.To("10s");
        Assert.Equal((1, SimTime.Parse("1h")), (rig.Value("y"), rig.Run.NextEvent));
    }

    [Fact]
    public void A_set_step_replaces_a_signal_and_a_ramp_starts_from_where_it_was() => Rig.Passing("""
        buses: { main: 1M }
        nodes: { stick: { device: mcb-560, id: 1 } }
        signals: { stick.ai0: { square: { low: 1, high: 2, period: 2s } } }
        steps: [ wait: 500ms, set: { stick.ai0: { ramp: { to: 0, over: 2s } } }, wait: 1s, expect: stick.ai0 == 1, wait: 5s, expect: stick.ai0 == 0 ]
        """);

    [Fact]
    public void A_driven_object_reaches_its_pdo_and_outlasts_a_reset() => Rig.Passing("""
        buses: { main: 1M }
        nodes: { plc: { device: master, id: 9 }, n: { eds: ring-node.eds, id: 1 } }
        signals: { n.0x2000.1: 0xAB }
        steps: [ { expect-frame: 181#AB000000*, within: 1s }, { nmt: reset, node: n }, wait: 5ms, { expect-frame: 181#AB000000*, within: 1s } ]
        """);
}
