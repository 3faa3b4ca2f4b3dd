namespace Emulator.Simulation.Tests;

/// <summary>Values that a device works out only when the bus asks, as a plant sees them.</summary>
public sealed class DirectReadTests
{
    private const string Nodes = """
        buses: { main: { bitrate: 500k } }
        nodes:
          plc: { device: master, id: 1 }
          stick: { device: mcb-560, id: 10, configure: { 0x1801.5: 30 } }
          sense: { device: can-cbx-ai814, id: 40, configure: { 0x1801.5: 30 } }

        """;

    // Both boot at 10 ms, so a step at 110 ms begins a result. The averages are over 16 results of 2.5 ms, and over 10 of 1 ms.
    private const string Step = """
        steps:
          - wait: 110ms
          - set: { sense.ai1: 5, stick.ai0: 2.5 }

        """;

    [Fact]
    public void Ai814_section_8_11_6_a_watched_input_moves_with_each_result()
    {
        var rig = Rig.Passing($"{Nodes}watch: [sense.0x6401.1]\n{Step}  - wait: 100ms");

        Assert.Equal(
            Enumerable.Range(1, 16).Select(result => (110 + (2.5 * result), 1000.0 * result)),
            rig.Samples.Where(sample => sample.Value > 0).Select(sample => (sample.Time.Milliseconds, sample.Value)));
    }

    [Fact]
    public void Mcb560_section_4_8_1_a_check_sees_the_filter_on_its_way()
    {
        var rig = Rig.Passing($"{Nodes}{Step}  - wait: 5500us\n  - expect: stick.0x6401.1 == 2500 and sense.0x6404.1 == 2000");

        Assert.Single(rig.Outcomes);
    }

    [Fact]
    public void Watching_changes_no_frame_even_while_a_clock_drifts()
    {
        const string Scenario = """
            signals:
              sense.ai1: { sine: { mean: 0, amplitude: 9, period: 170ms } }
              stick.ai0: { sine: { mean: 2, amplitude: 2, period: 130ms } }
            faults:
              - { fault: clock-drift, target: sense, ppm: 90000, at: 207ms, for: 301ms }
              - { fault: clock-drift, target: stick, ppm: -90000, at: 307ms, for: 301ms }
              - { fault: hang, target: sense, at: 707ms, for: 55ms }
            steps:
              - wait: 1s

            """;

        var (alone, watched) = (Rig.Passing(Nodes + Scenario), Rig.Passing($"{Nodes}{Scenario}watch: [sense.0x6402.1, stick.0x6401.1]"));

        Assert.True(watched.Samples.Count > 1000);
        Assert.Equal(alone.Frames, watched.Frames);
    }
}
