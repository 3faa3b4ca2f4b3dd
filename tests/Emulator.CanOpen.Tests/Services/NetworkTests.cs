using Emulator.Can;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Network;
using Emulator.CanOpen.Objects;

namespace Emulator.CanOpen.Tests.Services;

/// <summary>NMT, error control, SYNC and TIME (CiA 301, 7.2.5 to 7.2.8), and the LEDs (CiA 303-3).</summary>
public sealed class NetworkTests
{
    private readonly Bench _bench = new(new FullDevice());

    [Theory]
    [InlineData("000#0103", "05", "on")]
    [InlineData("000#0100", "05", "on")]
    [InlineData("000#0203", "04", "single-flash")]
    [InlineData("000#0104", "7F", "blinking")]
    [InlineData("000#01", "7F", "blinking")]
    [InlineData("000#0303", "7F", "blinking")]
    [InlineData("00000000#0103", "7F", "blinking")]
    public void Heartbeat_and_run_led_show_the_commanded_state(string command, string state, string led)
    {
        _bench.Write(0x1017, 0, 100);
        _bench.Send(command);
        _bench.Wait("350ms");

        Assert.Equal(Enumerable.Repeat($"703#{state}", 3), _bench.Take("703"));
        Assert.Equal(new Indicators(Indicators.Names[led], LedState.Dark), _bench.Node.Device.Leds);
    }

    [Fact]
    public void Reset_communication_keeps_the_application_and_reset_node_does_not()
    {
        _bench.Write(0x1017, 0, 100);
        _bench.Write(0x2002, 0, 7);
        _bench.Talk("000#8203 > 703#00");
        Assert.Equal((0, 7), (_bench.Read(0x1017), _bench.Read(0x2002)));

        _bench.Talk("000#8103", "603#4000100000000000");
        Assert.Equal(default, _bench.Node.Device.Leds);
        _bench.After("10ms", "703#00");
        Assert.Equal(0, _bench.Read(0x2002));
    }

    [Fact]
    public void A_stopped_node_answers_only_nmt_and_guarding() =>
        _bench.Talk("000#0203", "603#4000100000000000", "183#R2", "703#R1 > 703#04", "000#8003", "703#R1 > 703#FF");

    [Fact]
    public void Guarding_toggles_from_zero_after_each_reset_and_yields_to_the_heartbeat()
    {
        _bench.Talk("703#R1 > 703#7F", "703#R1 > 703#FF", "703#R > 703#7F", "000#8203 > 703#00", "703#R1 > 703#7F");
        _bench.Write(0x1017, 0, 1000);
        _bench.Talk("703#R1");
    }

    [Fact]
    public void Life_guarding_begins_with_the_first_request()
    {
        _bench.Write(0x100C, 0, 100);
        _bench.Write(0x100D, 0, 3);
        _bench.StartQuietly();
        _bench.After("1s");
        _bench.Talk("703#R1 > 703#05");
        _bench.After("299ms");
        _bench.After("1ms", "083#3081110000000000");
        Assert.Equal(new Indicators(LedState.Blinking, LedState.DoubleFlash), _bench.Node.Device.Leds);
        _bench.Talk("703#R1 > 703#FF 083#0000000000000000");
    }

    [Theory]
    [InlineData(0, "pre-operational")]
    [InlineData(1, "operational")]
    [InlineData(2, "stopped")]
    public void A_missed_heartbeat_is_an_emergency_and_1029h_picks_the_state(int behaviour, string state)
    {
        _bench.Write(0x1016, 1, 0x0005_0064);
        _bench.Write(0x1029, 1, behaviour);
        _bench.StartQuietly();
        _bench.Talk("705#00", "705#85");
        _bench.After("1s");
        _bench.Talk("705#05");
        _bench.After("99ms");
        _bench.After("1ms", "083#3081110500000000");
        Assert.Equal(state, _bench.Node.State.Name());
    }

    [Fact]
    public void A_node_cannot_be_watched_twice()
    {
        _bench.Write(0x1016, 1, 0x0005_0064);
        Assert.Equal(AbortCode.IncompatibleParameter, _bench.TryWrite(0x1016, 2, 0x0005_00C8));
        _bench.Write(0x1016, 2, 0x0005_0000);
    }

    [Fact]
    public void The_sync_producer_counts_from_one_to_the_overflow_value()
    {
        Assert.Equal(AbortCode.InvalidValue, _bench.TryWrite(0x1019, 0, 1));
        _bench.Write(0x1019, 0, 3);
        _bench.Write(0x1005, 0, 0x4000_0080);
        _bench.Write(0x1006, 0, 10_000);
        _bench.After("40ms", "080#01", "080#02", "080#03", "080#01");

        Assert.Equal(AbortCode.DeviceState, _bench.TryWrite(0x1019, 0, 4));
        _bench.Write(0x1019, 0, 3);
        Assert.Equal(AbortCode.InvalidValue, _bench.TryWrite(0x1005, 0, 0x4000_0081));
        _bench.Talk("000#0203");
        _bench.After("50ms");
    }

    [Fact]
    public void A_sync_of_the_wrong_length_is_an_emergency() => _bench.Talk("080#01 > 083#4082110000000000", "080# > 083#0000000000000000");

    [Fact]
    public void An_identifier_of_zero_in_1005h_does_not_make_nmt_a_sync()
    {
        var device = new FullDevice();
        device.Od.Find(0x1005, 0).DefaultRaw = 0;
        new Bench(device).Talk("000#8003");
    }

    [Fact]
    public void A_time_consumer_sets_its_clock_and_a_producer_sends_it()
    {
        _bench.Write(0x1012, 0, 0x8000_0100);
        _bench.Talk("100#0C5A26051027");
        _bench.Write(0x1012, 0, 0x4000_0100);

        // Half a second before the end of day 10000, and so half a second into day 10001.
        _bench.After("1s", "100#F40100001127");
    }

    [Fact]
    public void A_device_has_only_the_services_that_it_declares()
    {
        var bench = new Bench(new BareDevice());
        bench.Talk("703#R1", "080#01", "7E5#0401000000000000", "7E5#5E00000000000000", "000#0103", "603#4017100000000000 > 583#8017100000000206");
        bench.Controller(ErrorState.Passive);
        bench.After("1s");
        Assert.Equal(0x11, bench.Read(0x1001));
    }

    [Fact]
    public void No_frames_crash_or_wedge_a_node() => Storm.NeverWedges(() => new FullDevice(), cases: 150);

    private sealed class BareDevice : Device
    {
        public BareDevice() => Od.Mandatory(0, default);

        public override DeviceInfo Info { get; } = new("Example", "Bare");
    }
}
