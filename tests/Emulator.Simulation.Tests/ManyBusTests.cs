namespace Emulator.Simulation.Tests;

public class ManyBusTests
{
    private const string Plant = """
        buses: { a: 1M, b: 1M }
        nodes:
          n: { eds: ring-node.eds, id: 1, bus: a }
          m: { eds: ring-node.eds, id: 2, bus: b }

        """;

    [Fact]
    public void A_bridge_sends_its_identifiers_on_after_its_latency()
    {
        var rig = Rig.Passing(Plant + """
            bridges: [ { from: a, to: b, ids: [ 0x80 ], latency: 7ms } ]
            steps: [ wait: 20ms, { send: 081#, bus: a }, wait: 10ms, { send: 080#, bus: a }, wait: 1s ]
            """);

        // 080# has 51 bits.
        Assert.Equal([(0, 30.051), (1, 37.102)], rig.Frames.Where(record => record.Frame.Id.Key == 0x80).Select(record => (record.Bus, record.Time.Milliseconds)));
        Assert.Single(rig.TimesOf("081#"));
    }

    [Fact]
    public void A_bridge_arbitrates_and_overflows()
    {
        using var rig = new Rig(Plant + """
            bridges: [ { from: a, to: b, ids: [ 0x200 ], queue: 8 } ]
            faults: [ { fault: babble, target: b, id: 0x100, at: 15ms, for: 100ms } ]
            steps: [ wait: 20ms, { repeat: 20, steps: [ { send: 200#, bus: a } ] }, wait: 1s ]
            """);
        Assert.Equal(12, Assert.Single(rig.Finish().Buses[1].Bridges).Lost);
        Assert.Equal(8, rig.TimesOf("200#", fromMs: 115).Length);
    }

    [Fact]
    public void A_signal_from_another_bus_starts_settled_and_follows_after_the_latency() => Rig.Passing(Plant + """
        signal-latency: 15ms
        signals: { n.0x2000.1: 50, m.0x2000.1: { lag: { input: n.0x2000.1, tau: 1ms } } }
        steps:
          - wait: 15ms
          - expect: m.0x2000.1 == 50
          - set: { n.0x2000.1: 90 }
          - { expect: m.0x2000.1 == 50, for: 15ms }
          - { expect: m.0x2000.1 == 90, within: 10ms }
        """);

    [Fact]
    public void A_check_over_two_buses_fails_at_the_true_instant() => Assert.Equal(SimTime.Parse("25.068ms"), Rig.Failing(Plant + """
        always: [ { if: n.state == operational, then: m.state == operational, within: 5ms } ]
        steps: [ wait: 20ms, { send: 000#0100, bus: a }, wait: 1s ]
        """).Time);

    [Fact]
    public void A_step_over_two_buses_ends_on_the_next_millisecond() => Assert.Equal(SimTime.Parse("21ms"), Rig.Passing(Plant + """
        steps: [ wait: 20ms, expect: n.state == m.state, nmt: start, { expect: n.state == operational and m.state == operational, within: 1s } ]
        """).Run.Now);
}
