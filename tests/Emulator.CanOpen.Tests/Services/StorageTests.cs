using Emulator.Can;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Runtime;

namespace Emulator.CanOpen.Tests.Services;

/// <summary>Store and restore (CiA 301, 7.5.2.13 and 7.5.2.14).</summary>
public sealed class StorageTests
{
    private const uint Save = 0x6576_6173;
    private const uint Load = 0x6461_6F6C;

    private readonly Bench _bench = new(new FullDevice());

    [Theory]
    [InlineData(1, 7, 7, 7)]
    [InlineData(2, 7, 0, 0)]
    [InlineData(3, 0, 7, 0)]
    [InlineData(4, 0, 0, 7)]
    public void Each_sub_index_stores_its_own_area(int sub, int communication, int profile, int manufacturer)
    {
        Array.ForEach([0x100C, 0x6000, 0x2003], index => _bench.Write(index, 0, 7));
        _bench.Write(0x1010, sub, Save);
        _bench.PowerCycle();

        Assert.Equal((communication, profile, manufacturer), (_bench.Read(0x100C), _bench.Read(0x6000), _bench.Read(0x2003)));
        Assert.Equal(1, _bench.Stores);
    }

    [Fact]
    public void Only_the_signature_is_taken_and_a_read_gives_the_capability() => _bench.Talk(
        "603#231010016C6F6164 > 583#8010100120000008",
        "603#2311100173617665 > 583#8011100120000008",
        "603#2310100173617665 > 583#6010100100000000",
        "603#4010100100000000 > 583#4310100101000000");

    [Fact]
    public void Defaults_return_at_the_reset_after_a_restore()
    {
        var settings = new NodeSettings(new NodeId(3), BitRate.Kilo(125)) { Stored = [new(new ObjectAddress(0x6000), [9])] };
        var bench = new Bench(new FullDevice(), settings: settings);
        bench.Write(0x1011, 1, Load);
        Assert.Equal(9, bench.Read(0x6000));
        bench.PowerCycle();
        Assert.Equal(0, bench.Read(0x6000));
    }

    [Fact]
    public void Corrupt_memory_gives_defaults_an_emergency_and_a_failed_store()
    {
        _bench.Write(0x6000, 0, 7);
        _bench.Write(0x1010, 1, Save);
        _bench.Node.Storage.IsCorrupt = true;
        _bench.PowerCycle();

        _bench.After("1ms", "703#00", "083#1063010000000000");
        Assert.Equal((0, AbortCode.Hardware), (_bench.Read(0x6000), _bench.TryWrite(0x1010, 1, Save)));
    }
}
