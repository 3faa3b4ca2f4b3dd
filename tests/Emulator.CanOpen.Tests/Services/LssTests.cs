using Emulator.Can;
using Emulator.CanOpen.Network;

namespace Emulator.CanOpen.Tests.Services;

/// <summary>Layer setting services (CiA 305).</summary>
public sealed class LssTests
{
    private const string Configuring = "7E5#0401000000000000";
    private const string Waiting = "7E5#0400000000000000";

    private readonly Bench _bench = new(new FullDevice());

    [Fact]
    public void Only_the_selected_node_answers_inquiries() => _bench.Talk(
        "7E5#5A00000000000000",
        "7E5#4011000000000000", "7E5#4133220000000000", "7E5#4202000100000000", "7E5#4306000080000000",
        "7E5#4011000000000000", "7E5#4133220000000000", "7E5#4202000100000000", "7E5#4305000080000000 > 7E4#4400000000000000",
        "7E5#5A00000000000000 > 7E4#5A11000000000000",
        "7E5#5D00000000000000 > 7E4#5D05000080000000",
        "7E5#5E00000000000000 > 7E4#5E03000000000000",
        "7E5#5E");

    [Theory]
    [InlineData("05", "> 7E4#4F00000000000000")]
    [InlineData("04", "")]
    public void Identify_matches_ranges_of_revision_and_serial_number(string highestSerial, string answer) => _bench.Talk(
        "7E5#4C00000000000000",
        "7E5#4611000000000000", "7E5#4733220000000000", "7E5#4800000100000000", "7E5#49FFFF0100000000", "7E5#4A00000000000000",
        $"7E5#4B{highestSerial}000080000000 {answer}");

    [Fact]
    public void A_new_id_waits_for_a_reset_and_lasts_only_if_stored()
    {
        _bench.Talk(
            Configuring, "7E5#1180000000000000 > 7E4#1101000000000000", "7E5#1109000000000000 > 7E4#1100000000000000", Waiting,
            "703#R1 > 703#7F", "000#8203 > 709#00", "609#4000180100000000 > 589#4300180189010000");
        _bench.PowerCycle();
        _bench.After("1ms", "703#00");

        _bench.Talk(Configuring, "7E5#1109000000000000 > 7E4#1100000000000000", "7E5#1700000000000000 > 7E4#1700000000000000");
        _bench.PowerCycle();
        _bench.After("1ms", "709#00");
    }

    [Fact]
    public void The_bit_rate_switches_between_two_silent_delays()
    {
        _bench.Write(0x1017, 0, 150);
        _bench.Talk(
            Configuring, "7E5#1300090000000000 > 7E4#1301000000000000", "7E5#1301020000000000 > 7E4#1301000000000000",
            "7E5#1300020000000000 > 7E4#1300000000000000", "7E5#1564000000000000");
        _bench.After("99ms");
        Assert.Equal(BitRate.Kilo(125), _bench.Node.BitRate);
        _bench.After("100ms");
        Assert.Equal(BitRate.Kilo(500), _bench.Node.BitRate);
        _bench.After("1ms", "703#7F");
    }

    [Fact]
    public void An_unconfigured_node_is_silent_until_it_has_an_id()
    {
        var bench = new Bench(new FullDevice(), 255);
        Assert.Equal(new Indicators(LedState.Flickering, LedState.Flickering), bench.Node.Device.Leds);
        bench.Talk(
            "000#0100", "000#8100", "7E5#4C00000000000000 > 7E4#5000000000000000", "7E5#5100000000800000 > 7E4#4F00000000000000",
            "7E5#5100000000050000 > 7E4#4F00000000000000", "7E5#5100000000040000",
            Configuring, "7E5#1109000000000000 > 7E4#1100000000000000", $"{Waiting} > 709#00", "7E5#5100000000800000");
    }

    [Fact]
    public void Fastscan_finds_each_unconfigured_node_lowest_address_first()
    {
        var wire = new Wire();
        uint[] serials = [0xFFFF_FFFF, 0, 0x8000_0001];
        var nodes = serials.Select(serial => wire.Add(new FullDevice(), 255, settings => settings with { Serial = serial })).ToList();
        wire.Add(new FullDevice(), 3);
        var tool = new Tool(wire);

        var found = new byte[] { 10, 11, 12 }.Select(id => tool.Configure(null, id).Identity).ToList();

        Assert.Equal(serials.Order().Select(serial => FullDevice.Address with { Serial = serial }), found);
        Assert.Equal([12, 10, 11], nodes.Select(node => (int)node.Id.Value));
        Assert.Equal("no unconfigured node answered the fastscan", tool.Configure(null, 13).Problem);
    }

    [Fact]
    public void The_master_configures_a_known_node_and_says_what_went_wrong()
    {
        var wire = new Wire();
        var node = wire.Add(new FullDevice(), 3);
        var tool = new Tool(wire);

        Assert.StartsWith("no node with vendor 0x11", tool.Configure(FullDevice.Address with { Serial = 1 }, 9).Problem);
        Assert.Equal("the node refused ConfigureNodeId with error 1", tool.Configure(FullDevice.Address, 200).Problem);
        Assert.Null(tool.Configure(FullDevice.Address, 9, BitRate.Kilo(250)).Problem);
        wire.Turn(node, node.PowerOn);
        wire.Wait("20ms");
        Assert.Equal(("709#00", BitRate.Kilo(250)), (wire.Frames[^1], node.BitRate));
    }
}
