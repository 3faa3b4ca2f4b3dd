using Emulator.CanOpen.Network;
using Emulator.CanOpen.Objects;

namespace Emulator.CanOpen.Tests.Services;

/// <summary>PDOs (CiA 301, 7.2.2 and 7.5.2.35 to 7.5.2.38).</summary>
public sealed class PdoTests
{
    private readonly FullDevice _device = new();
    private readonly Bench _bench;

    public PdoTests() => _bench = new Bench(_device);

    [Fact]
    public void An_event_driven_tpdo_is_sent_on_start_change_and_request_while_operational()
    {
        Input(1);
        _bench.Talk("183#R2", "000#0103 > 183#0100", "000#0103", "183#R2 > 183#0100", "080#");
        Input(0x1234);
        Input(0x1234);
        _bench.After("1s", "183#3412");
    }

    [Fact]
    public void Bit_30_forbids_remote_requests()
    {
        _bench.Write(0x1800, 1, 0x4000_0183);
        _bench.Talk("000#0103 > 183#0000", "183#R2");
    }

    [Fact]
    public void The_inhibit_time_holds_changes_back_and_each_frame_restarts_the_event_timer()
    {
        Configure((3, 100), (5, 50));
        _bench.Talk("000#0103 > 183#0000");
        Input(1);
        Input(2);
        _bench.After("9800us");
        _bench.After("100us", "183#0200");
        _bench.After("49999us");
        _bench.After("1us", "183#0200");
    }

    [Fact]
    public void Type_0_waits_for_an_event_and_then_a_sync()
    {
        Configure((2, 0));
        _bench.Talk("000#0103", "080# > 183#0000", "080#");
        Input(5);
        _bench.After("1s");
        _bench.Talk("080# > 183#0500", "080#");
    }

    [Fact]
    public void Type_3_is_sent_at_every_third_sync()
    {
        Configure((2, 3), (5, 1));
        _bench.Talk("080#", "000#0103", "080#", "080#", "080# > 183#0000", "080#", "080#", "080# > 183#0000");
        _bench.After("10ms");
    }

    [Fact]
    public void The_sync_with_the_start_value_counts_as_the_first()
    {
        _bench.Write(0x1019, 0, 4);
        Configure((2, 2), (6, 3));
        _bench.Talk("000#0103", "080#01", "080#02", "080#03", "080#04 > 183#0000", "080#01", "080#02 > 183#0000");
    }

    [Theory]
    [InlineData(252, "183#0100")]
    [InlineData(253, "183#0200")]
    public void Request_only_types_sample_at_the_sync_or_at_the_request(int type, string answer)
    {
        Configure((2, type));
        Input(1);
        _bench.Talk("000#0103", "080#");
        Input(2);
        _bench.Talk($"183#R2 > {answer}");
    }

    [Fact]
    public void An_rpdo_is_taken_only_while_operational_and_not_when_too_short()
    {
        _bench.Talk("203#0100", "000#0103 > 183#0000", "203#02 > 083#1082110100000000");
        Assert.Equal(0, _device.Output.Value);
        _bench.Talk("203#3412FF > 083#0000000000000000");
        Assert.Equal(0x1234, _device.Output.Value);
    }

    [Fact]
    public void A_synchronous_rpdo_takes_effect_at_the_next_sync_if_it_came_within_the_window()
    {
        _bench.Write(0x1400, 2, 1);
        _bench.Write(0x1007, 0, 1000);
        _bench.Talk("000#0103 > 183#0000", "080#", "203#0100");
        Assert.Equal(0, _device.Output.Value);
        _bench.Wait("1ms");
        _bench.Talk("203#0200", "080#");
        Assert.Equal(1, _device.Output.Value);
    }

    [Fact]
    public void The_rpdo_deadline_runs_from_the_first_frame()
    {
        _bench.Write(0x1400, 5, 100);
        _bench.StartQuietly();
        _bench.After("1s");
        _bench.Talk("203#0100");
        _bench.After("99ms");
        _bench.After("1ms", "083#5082110100000000");
        Assert.Equal(LedState.QuadrupleFlash, _bench.Node.Device.Leds.Error);
        _bench.Talk("203#0100 > 083#0000000000000000");
    }

    [Fact]
    public void Bits_and_dummies_are_packed_lowest_first()
    {
        _bench.Map(0x1400, 0x0005_0008, 0x2005_0101, 0x2005_0201, 0x2002_0010);
        _bench.Map(0x1800, 0x2002_0010, 0x2005_0201, 0x2005_0101);
        _bench.Talk("000#0103 > 183#000000", "203#FFD24800 > 183#341201");
    }

    [Fact]
    public void A_pdo_may_have_a_29_bit_identifier()
    {
        _bench.Write(0x1800, 1, 0x8000_0183);
        _bench.Write(0x1800, 1, 0x2123_4567);
        _bench.Talk("000#0103 > 01234567#0000");
    }

    [Theory]
    [InlineData(0x1800, 1, 0x184, 0x0609_0030)]
    [InlineData(0x1800, 2, 241, 0x0609_0030)]
    [InlineData(0x1400, 2, 252, 0x0609_0030)]
    [InlineData(0x1800, 3, 10, 0x0609_0030)]
    [InlineData(0x1800, 4, 0, 0x0609_0011)]
    [InlineData(0x1800, 6, 1, 0x0609_0030)]
    [InlineData(0x1A00, 0, 0, 0x0601_0000)]
    [InlineData(0x1A00, 1, 0x2002_0010, 0x0601_0000)]
    public void A_valid_pdo_refuses(int index, int sub, uint value, uint code) => Assert.Equal((AbortCode)code, _bench.TryWrite(index, sub, value));

    [Theory]
    [InlineData(0x1800, 1, 0x701, 0x0609_0030)]
    [InlineData(0x1800, 1, 0x1183, 0x0609_0030)]
    [InlineData(0x1A00, 1, 0x3000_0010, 0x0602_0000)]
    [InlineData(0x1A00, 1, 0x2003_0010, 0x0604_0041)]
    [InlineData(0x1A00, 1, 0x2001_0020, 0x0604_0041)]
    [InlineData(0x1A00, 1, 0x0005_0008, 0x0604_0041)]
    [InlineData(0x1600, 1, 0x2001_0010, 0x0604_0041)]
    [InlineData(0x1600, 1, 0x0006_0010, 0x0604_0041)]
    [InlineData(0x1A00, 0, 2, 0x0604_0042)]
    public void An_invalid_pdo_still_refuses(int index, int sub, uint value, uint code)
    {
        _bench.Write(0x1400, 1, 0x8000_0203);
        _bench.Write(0x1800, 1, 0x8000_0183);
        _bench.Write(0x1600, 0, 0);
        _bench.Write(0x1A00, 0, 0);
        _bench.Write(0x1A00, 2, 0x2006_1B40);
        Assert.Equal((AbortCode)code, _bench.TryWrite(index, sub, value));
    }

    private void Input(ushort value) => _bench.Turn(() => _device.Input.Value = value);

    private void Configure(params (int Sub, int Value)[] values)
    {
        _bench.Write(0x1800, 1, 0x8000_0183);
        Array.ForEach(values, pair => _bench.Write(0x1800, pair.Sub, pair.Value));
        _bench.Write(0x1800, 1, 0x183);
    }
}
