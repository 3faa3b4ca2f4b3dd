using System.Text.Json;

namespace Emulator.EndToEnd.Tests.Cluster;

/// <summary>The factory as one process runs it.</summary>
public sealed class LocalFactory
{
    public LocalFactory()
    {
        using var scratch = new Scratch();
        scratch.Canemu(Command).With(0);
        (Digest, Trace) = (scratch.ReadJson("run.json").GetProperty("digest").GetString(), File.ReadAllBytes(scratch.PathOf("run.log")));
    }

    public static string[] Command => ["run", Repository.PathOf("config/factory"), "--for", "6s", "--trace", "run.log", "--json", "run.json"];

    public string Digest { get; }

    public byte[] Trace { get; }
}

[Collection(Hosts.Collection)]
public sealed class FactoryTests(LocalFactory local) : IClassFixture<LocalFactory>, IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Hosts _hosts = new(3);

    public void Dispose()
    {
        _hosts.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void Three_hosts_give_the_local_frames_and_still_do_when_the_oldest_and_then_another_are_killed()
    {
        using (var whole = Start())
        {
            var summary = AssertAsLocal(whole);
            Assert.All(_hosts.Addresses, address => Assert.NotEqual(0, Hosts.Count(summary, address, "windows")));
        }

        File.Delete(_scratch.PathOf("run.log"));
        using var client = Start();
        AwaitProgress(client, 0.02);
        _hosts[0].Kill();
        AwaitProgress(client, 0.3);
        _hosts[1].Kill();

        var after = AssertAsLocal(client);
        Assert.All(_hosts.Addresses.Take(2), address => Assert.NotEqual(0, Hosts.Count(after, address, "losses")));
        Assert.False(_hosts.HaveWrittenFiles);

        // The last host may have downed itself as a minority. Either way it must form one cluster with the oldest, started as it first was.
        using var oldest = Child.Canemu(_scratch.Root, "host", "--listen", _hosts.Addresses[0]);
        oldest.AwaitLine($"host {_hosts.Addresses[2]} is up");
    }

    [Fact]
    public void A_host_that_is_frozen_past_the_failure_detector_and_thawed_changes_nothing_and_comes_back()
    {
        using var client = Start();
        AwaitProgress(client, 0.02);
        _hosts[1].Signal("STOP");
        client.AwaitLine($"host {_hosts.Addresses[1]} is lost");

        // The run is held meanwhile, so that it is still there for the thawed host's late answer.
        client.Signal("STOP");
        _hosts[0].AwaitLine($"host {_hosts.Addresses[1]} was removed");
        _hosts[1].Signal("CONT");
        client.Signal("CONT");

        Assert.NotEqual(0, Hosts.Count(AssertAsLocal(client), _hosts.Addresses[1], "losses"));
        _hosts[1].AwaitLine("joined again");
    }

    private Child Start() => Child.Canemu(_scratch.Root, [.. LocalFactory.Command, "--cluster", _hosts.Addresses[0]]);

    private void AwaitProgress(Child client, double share) =>
        client.AwaitThat(() => new FileInfo(_scratch.PathOf("run.log")) is { Exists: true } trace && trace.Length > share * local.Trace.Length);

    private JsonElement AssertAsLocal(Child client)
    {
        client.Wait().With(0);
        var summary = _scratch.ReadJson("run.json");
        Assert.Equal(local.Digest, summary.GetProperty("digest").GetString());
        Assert.True(local.Trace.AsSpan().SequenceEqual(File.ReadAllBytes(_scratch.PathOf("run.log"))), "the traces differ");
        return summary;
    }
}
