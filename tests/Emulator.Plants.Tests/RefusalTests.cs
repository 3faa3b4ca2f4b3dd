namespace Emulator.Plants.Tests;

public sealed class RefusalTests : Workshop
{
    [Theory]
    [InlineData("stesp: []", "6:1", "did you mean 'steps'?")]
    [InlineData("nodes: {}", "6:1", "duplicate key 'nodes', first given on line 2")]
    [InlineData("  a: { device: bxo, id: 4 }", "6:16", "did you mean 'box'?")]
    [InlineData("  a: { devcie: box, id: 4 }", "6:8", "did you mean 'device'?")]
    [InlineData("  a: { device: box }", "6:3", "needs an 'id'")]
    [InlineData("  a: { device: box, id: 128 }", "6:25", "1 to 127")]
    [InlineData("  a: { device: box, id: 4, bitrate: 800k }", "6:37", "its switches lack that rate")]
    [InlineData("  a: { device: box, id: 4, sync: 1s }", "6:28", "unknown key 'sync'")]
    [InlineData("  a: { device: master, id: 4, sync: 10 }", "6:37", "not a duration")]
    [InlineData("  a: { device: box, id: 4, stored: { 1017: 1 } }", "6:38", "did you mean '0x1017'?")]
    [InlineData("  a: { device: box, id: 4, stored: { 0x1000: 1 } }", "6:38", "read-only")]
    [InlineData("  a: { device: box, id: 4, stored: { 0x1017: 65536 } }", "6:46", "0 to 65535")]
    [InlineData("  a: { device: box, id: 4, configure: { 0x2000.1: 1001 } }", "6:51", "no more than 1000")]
    [InlineData("  a: { eds: gone.eds, id: 4 }", "6:13", "no such file 'gone.eds'")]
    [InlineData("signals: { io.out1: 1 }", "6:12", "is an output")]
    [InlineData("signals: { io.ai3: 1 }", "6:12", "did you mean 'ai1'?")]
    [InlineData("signals: { io.0x2000.3: 1 }", "6:12", "sub-index 0 to 2")]
    [InlineData("signals: { io.0x2000.1: 40000 }", "6:25", "does not fit")]
    [InlineData("signals: { a: b + 1, b: a }", "6:12", "algebraic loop: a -> b -> a")]
    [InlineData("signals: { a: { sine: { period: 0s } } }", "6:33", "above zero")]
    [InlineData("steps: [set: { io.ai1: io.ai1 + 1 }]", "6:16", "algebraic loop")]
    [InlineData("steps: [wiat: 1s]", "6:9", "did you mean 'wait'?")]
    [InlineData("steps: [wait: 100]", "6:15", "not a duration")]
    [InlineData("steps: [{ wait: 1s, nmt: start }]", "6:21", "a step of its own")]
    [InlineData("steps: [read: io.0x3000]", "6:15", "has no object 0x3000")]
    [InlineData("steps: [{ read: io.0x1017, equals: }]", "6:28", "needs a value")]
    [InlineData("steps: [expect: io.state == operatonal]", "6:17", "did you mean 'operational'?")]
    [InlineData("steps: [expect: io.state == blinking]", "6:17", "is never 'blinking'")]
    [InlineData("steps: [expect: io.0x1008 == 1]", "6:17", "not a number")]
    [InlineData("steps: [expect-frame: 181#0]", "6:23", "not a frame pattern")]
    [InlineData("steps: [{ repeat: forever, steps: [send: 181#] }]", "6:19", "take no time")]
    [InlineData("faults: [{ fault: power-loss, target: io.ai1 }]", "6:39", "acts on a node")]
    [InlineData("faults: [{ fault: hang, target: io, rate: 1 }]", "6:37", "unknown key 'rate'")]
    [InlineData("faults: [{ fault: hang, target: io, mean-time-between: 1h }]", "6:10", "needs 'for'")]
    [InlineData("campaign: { choose-from: [{ fault: stuck, target: io.x* }] }", "6:51", "no pin matches")]
    [InlineData("include: p.yaml", "6:10", "include each other")]
    [InlineData("name: ../up", "6:7", "no slash")]
    [InlineData("watch: *gone", "6:8", "no anchor 'gone'")]
    [InlineData("steps:\n\t- wait: 1s", "7:1", "not tabs")]
    [InlineData("---\nname: b", "7:1", "one YAML document")]
    public void Bad_input_is_named_with_its_place(string tail, string place, string cause)
    {
        var message = Refusal(Base + tail);

        Assert.Contains(cause, message);
        Assert.StartsWith($"p.yaml:{place}: ", message);
    }

    [Fact]
    public void A_file_over_16_MB_is_refused() => Assert.Contains("16 MB", Refusal(Base + new string('#', 16 << 20)));

    [Theory]
    [InlineData("[")]
    [InlineData("{a: ")]
    [InlineData("- ")]
    public void Deep_nesting_is_refused(string opening) => Assert.Contains("64 deep", Refusal(string.Concat(Enumerable.Repeat(opening, 100_000))));

    [Fact]
    public void Aliases_cannot_multiply_past_a_million_nodes()
    {
        var levels = Enumerable.Range(1, 9).Select(n => $"x-{n}: &a{n} [{string.Join(", ", Enumerable.Repeat($"*a{n - 1}", 10))}]\n");
        Assert.Contains("a million", Refusal("x-0: &a0 1\n" + string.Concat(levels)));
    }

    [Theory]
    [InlineData("{ watch: [io.ai1] }", "a million")]
    [InlineData("{ use: [template: t] }", "uses itself")]
    [InlineData("{ signals: { a: 1 } }", "twice")]
    public void Templates_cannot_run_away(string body, string cause) =>
        Assert.Contains(cause, Refusal(Base + $"templates: {{ t: {body} }}\nuse: [{{ template: t, each: {{ i: 1..2000000000 }} }}]"));

    [Theory]
    [InlineData("(", "64 deep")]
    [InlineData("not ", "64 deep")]
    [InlineData("1+", "1000 terms")]
    public void Huge_expressions_are_refused(string piece, string cause) =>
        Assert.Contains(cause, Refusal(Base + $"always:\n  - {string.Concat(Enumerable.Repeat(piece, 100_000))}1"));

    [Fact]
    public void A_transfer_over_64_MB_is_refused()
    {
        using (var file = File.Create(Folder.PathOf("big.bin")))
        {
            file.SetLength((64 << 20) + 1);
        }

        Assert.Contains("64 MB", Refusal(Base + "steps: [write: { io.0x1008: { file: big.bin } }]"));
    }

    [Fact]
    public void Bridges_may_go_round_unless_one_identifier_could()
    {
        const string ring = """
            buses: { a: 1M, b: 1M, c: 1M }
            bridges:
              - { from: a, to: b, ids: [0x181..0x1FF] }
              - { from: b, to: c }
              - { from: c, to: a, ids: [FIRST..0x280] }
            """;

        var bridge = Read(ring.Replace("FIRST", "0x200")).Bridges[0];
        Assert.Equal((SimTime.FromMilliseconds(10), 64), (bridge.Latency, bridge.Queue));
        Assert.Contains("0x1FF for ever: a -> b -> c -> a", Refusal(ring.Replace("FIRST", "0x1FF")));
    }
}
