using Emulator.CanOpen;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Runtime;
using Emulator.Devices.Master;

namespace Emulator.Devices.Tests.Master;

public sealed class MasterTests
{
    private static readonly ObjectValue Heartbeat = new(new ObjectAddress(0x1017), [100, 0]);

    private readonly Wire _wire = new();

    [Fact]
    public void A_node_is_configured_in_order_and_started_each_time_it_boots()
    {
        Master([Known(3, Heartbeat, new ObjectValue(new ObjectAddress(0x6000), [7]))]);
        _wire.Add(new FullDevice(), 3);
        _wire.Wait("50ms");
        _wire.Send("000#8103");
        _wire.Wait("50ms");

        string[] boot =
            ["703#00", "603#2B17100064000000", "583#6017100000000000", "603#2F00600007000000", "583#6000600000000000", "000#0103", "183#0000"];
        Assert.Equal(["701#00", .. boot, "000#8103", .. boot], _wire.Frames);
    }

    [Fact]
    public void Start_false_only_configures()
    {
        Master([Known(3, Heartbeat)], "start=false");
        _wire.Add(new FullDevice(), 3);
        _wire.Wait("150ms");
        Assert.Equal(["703#00", "703#7F"], _wire.Seen("703"));
    }

    [Fact]
    public void A_refused_write_is_reported_and_only_that_node_is_left_unstarted()
    {
        Master([Known(3, new ObjectValue(new ObjectAddress(0x2003), [11, 0])), Known(4, Heartbeat)]);
        var (refusing, other) = (_wire.Add(new FullDevice(), 3), _wire.Add(new FullDevice(), 4));
        _wire.Wait("50ms");

        Assert.Equal(["configure node3.0x2003: 0x06090031 (value too high)"], _wire.Reports);
        Assert.Equal((NmtState.PreOperational, NmtState.Operational), (refusing.State, other.State));
    }

    [Theory]
    [InlineData(2, "operational", 0)]
    [InlineData(3, "pre-operational", 1)]
    public void A_write_is_tried_three_times(int losses, string state, int reports)
    {
        Master([Known(3, Heartbeat)]);
        var node = _wire.Add(new FullDevice(), 3);
        _wire.Loses = frame => frame.Id.Number == 0x583 && losses-- > 0;
        _wire.Wait("2s");
        Assert.Equal((state, reports), (node.State.Name(), _wire.Reports.Count));
    }

    [Fact]
    public void A_start_command_that_never_left_is_sent_again()
    {
        Master([Known(3), Known(4)]);
        Node[] nodes = [_wire.Add(new FullDevice(), 3), _wire.Add(new FullDevice(), 4)];
        _wire.Swallows = frame => frame.Id.Number == 0 && _wire.Now < SimTime.FromMilliseconds(100);
        _wire.Wait("1s");
        Assert.All(nodes, node => Assert.Equal(NmtState.Operational, node.State));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 1)]
    public void A_long_value_goes_by_block_transfer_or_else_in_segments(bool hasBlocks, int segmented)
    {
        Master([Known(3, new ObjectValue(new ObjectAddress(0x2000), new byte[200]))]);
        var node = _wire.Add(new FullDevice(hasBlocks ? null : new WithoutBlocks()), 3);
        _wire.Wait("100ms");

        Assert.Equal((1, segmented), (_wire.Seen("603#C6002000C8").Length, _wire.Seen("603#21002000C8").Length));
        Assert.Equal(200, node.Od.Find(0x2000, 0).Bytes.Length);
    }

    [Fact]
    public void A_late_master_takes_on_the_nodes_that_are_already_there()
    {
        var node = _wire.Add(new FullDevice(), 3);
        _wire.Wait("1s");
        Master([Known(3, Heartbeat)]);
        _wire.Wait("50ms");
        Assert.Equal(NmtState.Operational, node.State);
    }

    [Fact]
    public void A_heartbeat_half_a_period_late_is_an_emergency_and_the_master_carries_on()
    {
        var master = Master([Known(3, Heartbeat) with { Heartbeat = SimTime.FromMilliseconds(100) }]);
        var node = _wire.Add(new FullDevice(), 3);
        _wire.Wait("120ms");
        _wire.Turn(node, node.PowerOff);
        _wire.Wait("140ms");
        Assert.Empty(_wire.Seen("081"));
        _wire.Wait("5ms");
        Assert.Equal(["081#3081110300000000"], _wire.Seen("081"));
        Assert.Equal(NmtState.Operational, master.State);
    }

    [Fact]
    public void It_produces_heartbeat_sync_and_time()
    {
        Master([], "heartbeat=600ms", "sync=300ms", "sync-counter=2", "time=true");
        _wire.Wait("1100ms");
        Assert.Equal(["701#00", "080#01", "701#05", "080#02", "080#01", "100#F20300000000"], _wire.Frames);
    }

    [Fact]
    public void An_unconfigured_node_gets_its_id_even_if_it_comes_late()
    {
        Master([Known(9, Heartbeat) with { AssignByLss = FullDevice.Address }]);
        _wire.Wait("1500ms");
        var node = _wire.Add(new FullDevice(), 255);
        _wire.Wait("1s");
        Assert.Equal((new NodeId(9), new NodeId(9), NmtState.Operational), (node.Id, node.Storage.Image.NodeId, node.State));
    }

    [Fact]
    public void A_late_master_does_not_configure_a_node_before_it_has_its_id()
    {
        _wire.Add(new FullDevice(), 4, settings => settings with { Serial = 1 });
        _wire.Wait("1s");
        Master([Known(9, Heartbeat) with { AssignByLss = FullDevice.Address }]);
        _wire.Wait("3s");
        Assert.Empty(_wire.Reports);
    }

    [Theory]
    [InlineData("heartbeat=100", "is not a duration")]
    [InlineData("heartbeat=1500us", "must be a multiple of 1ms")]
    [InlineData("heartbeat=66s", "up to 65.535s")]
    [InlineData("sync-counter=1", "from 2 to 240")]
    [InlineData("start=maybe", "true or false")]
    public void A_bad_option_is_refused(string option, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Master([], option)).Message);

    private static ManagedNode Known(byte id, params ObjectValue[] configure) =>
        new($"node{id}", new NodeId(id), configure, default, SimTime.FromMilliseconds(10));

    private Node Master(ManagedNode[] network, params string[] options)
    {
        var given = options.Select(text => text.Split('=')).Select(pair => new DeviceOption(pair[0], pair[1]));
        var setup = new DeviceSetup { Network = network, Options = [.. given] };
        return _wire.Add(new MasterModel().Create(setup), 1);
    }

    private sealed class WithoutBlocks : CommunicationPolicy
    {
        public override bool SupportsBlockTransfer => false;
    }
}
