using System.IO.Compression;
using System.Net;
using System.Net.Sockets;

namespace Emulator.EndToEnd.Tests.Serve;

public sealed class ServeTests : IDisposable
{
    private const string Check = "valves.0x1017 < 30000";
    private const string Breach = "[1] 20 w 0x1017 0 u16 30000";

    private readonly Scratch _scratch = new();

    public ServeTests() => _scratch.Write("desk.yaml", $$"""
        buses: { main: { bitrate: 500k } }
        nodes: { valves: { device: ax021211, id: 20, boot-time: 0s } }
        always: [{{Check}}]
        """);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Ctrl_C_closes_the_trace_and_the_NVM_and_the_printed_command_replays_the_run()
    {
        using (var first = new Served(_scratch, "desk.yaml", "--gateway", "0", "--trace", "live.log.gz"))
        {
            Assert.Equal(["[1] OK", "[2] OK"], first.Ask("[1] 20 w 0x1017 0 u16 10", "[2] 20 w 0x1010 1 u32 0x65766173"));
            Assert.Contains("NVM is kept in .canemu/desk.db", first.Interrupt().Error);
        }

        using var trace = new StreamReader(new GZipStream(File.OpenRead(_scratch.PathOf("live.log.gz")), CompressionMode.Decompress));
        Assert.Contains(" main 594#6010100100000000\n", trace.ReadToEnd());

        // The second run begins with the stored heartbeat, so its replay needs that NVM too.
        using var second = new Served(_scratch, "desk.yaml", "--gateway", "0", "--seed", "5", "--json", "live.json");
        Assert.Equal(["[0] 10", "[1] OK"], second.Ask("[0] 20 r 0x1017 0 u16", Breach));
        var lived = second.Interrupt();
        var command = lived.Out.Split('\n').Single(line => line.StartsWith("to replay: canemu ", StringComparison.Ordinal)).Split(' ')[3..];
        var replayed = _scratch.Canemu([.. command, "--json", "replay.json"]).With(1);

        Assert.Equal(2, Directory.GetFiles(_scratch.PathOf(".canemu"), "*.journal").Length);
        Assert.Equal("", replayed.Error);
        Assert.All(["digest", "simulated_seconds", "checks"], (string key) =>
            Assert.Equal($"{_scratch.ReadJson("live.json").GetProperty(key)}", $"{_scratch.ReadJson("replay.json").GetProperty(key)}"));
    }

    [Fact]
    public void A_failure_replays_after_the_server_was_killed()
    {
        using (var served = new Served(_scratch, "desk.yaml", "--gateway", "0", "--no-nvm", "--journal", "live.journal"))
        {
            Assert.Equal(["[1] OK", "[2] 30000"], served.Ask(Breach, "[2] 20 r 0x1017 0 u16"));
            served.Process.AwaitLine("check failed at");
        }

        var replayed = _scratch.Canemu("run", "desk.yaml", "--replay", "live.journal").With(1);
        Assert.Contains(Check, replayed.Out);
        Assert.Contains("did not end in order", replayed.Error);
    }

    [Fact]
    public void With_a_length_it_ends_by_itself_and_a_replay_on_another_plant_is_told_apart()
    {
        var lived = _scratch.Canemu("serve", "desk.yaml", "--slcan", "0", "--no-nvm", "--for", "1s", "--speed", "100", "--journal", "live.journal")
            .With(0);
        _scratch.Write("other.yaml", "nodes: { valves: { id: 21 } }");

        Assert.Contains("PASSED: 1 of 1 check passed, 1 s simulated", lived.Out);
        Assert.Contains("has changed since", _scratch.Canemu("run", "desk.yaml", "other.yaml", "--replay", "live.journal").With(0).Error);
    }

    [Fact]
    public void Falling_behind_is_reported()
    {
        using var served = new Served(_scratch, Served.Machine, "--slcan", "0", "--no-nvm", "--no-journal", "--speed", "100000");
        served.Process.AwaitLine("cannot keep up at speed 100000");

        Assert.Contains("s behind real time", served.Interrupt().Out);
        Assert.False(Directory.Exists(_scratch.PathOf(".canemu")));
    }

    [Fact]
    public void A_busy_port_is_named_before_any_file_is_touched()
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        var port = ((IPEndPoint)other.LocalEndpoint).Port;
        _scratch.Write("live.log", "earlier");

        var ended = _scratch.Canemu("serve", "desk.yaml", "--slcan", "0", "--gateway", $"{port}", "--trace", "live.log").With(2);

        Assert.Contains($"--gateway: port {port} on 127.0.0.1 is in use", ended.Error);
        Assert.Equal("earlier", _scratch.Read("live.log"));
    }

    [Theory]
    [InlineData("serve --slcan mian=0", "--slcan: unknown bus 'mian'; did you mean 'main'?")]
    [InlineData("serve --console valves=0", "--console: valves has no serial console")]
    [InlineData("serve --gateway 99999", "--gateway: '99999' is not an address")]
    [InlineData("serve --slcan 0 --speed 0", "--speed: the speed must be from")]
    [InlineData("serve --slcan 0 --journal desk.yaml", "desk.yaml: this file exists")]
    [InlineData("run --replay desk.yaml", "desk.yaml: this is not a journal")]
    [InlineData("run --replay a.journal --seed 1", "cannot go with --seed")]
    public void Bad_options_are_explained(string command, string message) =>
        Assert.Contains(message, _scratch.Canemu([.. command.Split(' '), "desk.yaml"]).With(2).Error);
}
