namespace Emulator.Campaigns.Tests;

public sealed class ShrinkingTests
{
    [Theory]
    [InlineData(0UL)]
    [InlineData(1UL)]
    [InlineData(2UL)]
    public async Task A_failure_that_needs_two_of_five_faults_gives_those_two_back(ulong seed)
    {
        using var scratch = new Scratch();
        var plant = Lab.Read(Lab.Pair);
        var result = await Lab.Run(plant, folder: scratch.Root, seed: seed);

        var finding = Assert.Single(result.Findings);
        Assert.Equal(5, new TrialDraw(plant.Campaign, seed).Draw(result.Tally.Checks[finding.Check].Examples[0].Trial).Drawn.Count);
        Assert.Equal(["io.ai2 1s 1ms", "io.ai4 1s 1ms"], finding.Cause());
        var replayed = Lab.Replay(finding.Reproduce);
        Assert.Equal(2, replayed.Plant.Faults.Count);
        Assert.Equal(("io.ai2 + io.ai4 > 0.5", SimTime.Parse("1s")), (replayed.Failures[0].Check, replayed.Failures[0].Time));
    }

    [Fact]
    public async Task Failures_are_grouped_by_check_and_each_is_as_short_and_round_as_it_can_be()
    {
        var result = await Lab.Run(Lab.Read(Lab.Inputs + """
            always:
              - { name: slow, if: io.ai1 < 0.5, then: io.ai5 > 2, within: 345ms }
              - { name: quick, then: io.ai2 > 0.5 }
            campaign:
              trials: 30
              choose-from:
                - { fault: open-circuit, target: io.ai1, at: 1250ms..1900ms, for: 500ms..2s }
                - { fault: open-circuit, target: io.ai2, at: 1500ms..3s }
            """));

        Assert.Equal((30, 30), (result.Tally.Failed, result.Findings.Sum(finding => finding.Count)));
        Assert.Equal(["io.ai1 1.3s 350ms"], result.Findings.Single(finding => finding.Check == "slow").Cause());
        Assert.Equal(["io.ai2 2s 1ms"], result.Findings.Single(finding => finding.Check == "quick").Cause());
    }

    [Fact]
    public async Task A_fault_that_only_matters_at_one_instant_is_cut_from_both_ends()
    {
        var result = await Lab.Run(Lab.Read(Lab.Inputs + """
            steps: [{ wait: 2500500us }, { expect: io.ai1 > 0.5 }]
            campaign: { trials: 10, choose-from: [{ fault: open-circuit, target: io.ai1, at: 1s..3s, for: 2s }] }
            """));

        Assert.Equal(["io.ai1 2.5s 1ms"], Assert.Single(result.Findings).Cause());
    }

    [Fact]
    public async Task A_fault_that_breaks_the_check_alone_is_found_though_others_mask_it()
    {
        // It fails with input 1 open alone, or with all three open. So no single fault can be taken from the three.
        var result = await Lab.Run(Lab.Read(Lab.Inputs + """
            steps: [{ wait: 2s }, { expect: io.ai1 > 0.5 or io.ai2 != io.ai3 }]
            campaign:
              trials: 1
              faults-per-trial: 3
              choose-from: [{ fault: open-circuit, target: [io.ai1, io.ai2, io.ai3] }]
            """));

        Assert.Equal("io.ai1", Assert.Single(Assert.Single(result.Findings).Shrunk.Scenario.Faults).Target);
    }
}
