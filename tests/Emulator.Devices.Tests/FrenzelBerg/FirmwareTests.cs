using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Runtime;
using Emulator.Devices.CioCan60;
using Emulator.Devices.Mcb560;

namespace Emulator.Devices.Tests.FrenzelBerg;

public sealed class Mcb560FirmwareTests() : FirmwareTests(new Mcb560Model(), highestId: 127, busOff: "083#40810100000000C0");

public sealed class CioCan60FirmwareTests() : FirmwareTests(new CioCan60Model(), highestId: 63, busOff: "083#4081010000000080");

/// <summary>What both manuals say. Sections are those of the MCB-560; the cIO-CAN-60 has the same under each object's index.</summary>
public abstract class FirmwareTests
{
    private const string NoError = "083#0000000000000000";

    private readonly DeviceModel _model;
    private readonly int _highestId;
    private readonly string _busOff;
    private readonly Bench _bench;

    private protected FirmwareTests(DeviceModel model, int highestId, string busOff) =>
        (_model, _highestId, _busOff, _bench) = (model, highestId, busOff, new Bench(model.Create(new DeviceSetup())));

    [Theory]
    [InlineData("1001", 1, "ro", 0)]
    [InlineData("1002", 4, "ro", 0)]
    [InlineData("1005", 4, "rw", 0x80)]
    [InlineData("100C", 2, "rw", 0)]
    [InlineData("100D", 1, "rw", 0)]
    [InlineData("1014", 4, "rw", 0x83)]
    [InlineData("1015", 2, "rw", 0)]
    [InlineData("1016", 1, "ro", 4)]
    [InlineData("1016.1-4", 4, "rw", 0)]
    [InlineData("1017", 2, "rw", 0)]
    [InlineData("1029", 1, "ro", 2)]
    [InlineData("1029.1-2", 1, "rw", 0)]
    [InlineData("1400", 1, "ro", 2)]
    [InlineData("1403.2", 1, "rw", 0xFF)]
    [InlineData("1800", 1, "ro", 5)]
    [InlineData("1803.2", 1, "rw", 0xFF)]
    [InlineData("1800.3", 2, "rw", 0)]
    [InlineData("1800.4", 1, "rw", 0)]
    [InlineData("1800.5", 2, "rw", 0)]
    [InlineData("1A03.1-8", 4, "rw", 0)]
    [InlineData("2009", 1, "ro", 2)]
    [InlineData("2101", 4, "ro", 0)]
    [InlineData("2102", 1, "ro", 1)]
    [InlineData("2103", 1, "rw", 0)]
    [InlineData("2105", 4, "ro", 0)]
    [InlineData("2110", 1, "ro", 1)]
    [InlineData("2110.1", 2, "rw", 500)]
    [InlineData("2180", 2, "rw", 1000)]
    public void Sections_4_5_and_4_6_defaults(string entries, int bytes, string access, long value) => _bench.Has(entries, bytes, access, value);

    [Theory]
    [InlineData(0x1005, 0, 0, 0x0609_0032)]
    [InlineData(0x1005, 0, 0x4000_0080, 0x0609_0031)]
    [InlineData(0x100E, 0, 0x703, 0x0602_0000)]
    [InlineData(0x1010, 1, 0x6576_6173, 0x0602_0000)]
    [InlineData(0x1029, 1, 3, 0x0609_0030)]
    [InlineData(0x2110, 1, 99, 0x0609_0032)]
    [InlineData(0x2110, 1, 1001, 0x0609_0031)]
    [InlineData(0x2180, 0, 50_001, 0x0609_0031)]
    public void Section_4_5_ranges(int index, int sub, uint value, uint code) => Assert.Equal((AbortCode)code, _bench.TryWrite(index, sub, value));

    [Fact]
    public void Section_2_switches()
    {
        Assert.All([20, 50, 125, 250, 500, 800, 1000], rate => Assert.Null(_model.Refuse(BitRate.Kilo(rate))));
        Assert.All([10, 100, 499], rate => Assert.Contains("20k, 50k, 125k", _model.Refuse(BitRate.Kilo(rate))));
        Assert.All([1, _highestId], id => Assert.Null(_model.Refuse(new NodeId((byte)id))));
        Assert.All([0, _highestId + 1, 255], id => Assert.Contains($"1 to {_highestId}", _model.Refuse(new NodeId((byte)id))));
        Assert.Contains("configure", _model.RefuseStored);
    }

    [Fact]
    public void Section_4_5_20_the_serial_number_is_that_of_1018h()
    {
        var settings = new NodeSettings(new NodeId(3), BitRate.Kilo(125)) { Serial = 77 };
        Assert.Equal(77, new Bench(_model.Create(new DeviceSetup()), settings: settings).Read(0x2009, 1));
    }

    [Fact]
    public void Sections_4_2_and_4_6_2_a_valid_pdo_is_changed_while_operational()
    {
        _bench.StartQuietly();
        _bench.Write(0x1803, 1, 0x190);
        _bench.Write(0x1803, 1, 0x191);
        _bench.Write(0x1803, 3, 10);
        Assert.Equal(AbortCode.NotMappable, _bench.TryWrite(0x1A03, 1, 0x2180_0010));
        _bench.Write(0x1A03, 1, 0x1001_0008);
        _bench.Write(0x1A03, 2, 0x2105_0020);
        _bench.Write(0x1A03, 0, 2);
        Assert.NotEqual(AbortCode.None, _bench.TryWrite(0x1A03, 1, 0x1002_0020));

        _bench.Controller(ErrorState.Warning);
        _bench.After("1ms", "083#0081010000000040", "191#0100000040");
    }

    [Fact]
    public void Section_4_9_heartbeat_error_lasts_while_any_node_is_missing()
    {
        _bench.Write(0x1016, 1, 0x0001_0064);
        _bench.Write(0x1016, 4, 0x0002_0064);
        _bench.StartQuietly();
        _bench.Talk("701#05", "702#05");
        _bench.After("100ms", "083#3081010000000010");
        Assert.Equal((NmtState.PreOperational, 0x1000_0000), (_bench.Node.State, _bench.Read(0x2105)));
        _bench.Talk("701#05", $"702#05 > {NoError}");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Sections_4_5_22_and_4_9_guarding_warning_and_life_guarding_error(int warns)
    {
        _bench.Write(0x100C, 0, 100);
        _bench.Write(0x100D, 0, 3);
        _bench.Write(0x2103, 0, warns);
        _bench.StartQuietly();
        _bench.Talk("703#R1 > 703#05");
        _bench.After("299ms", warns == 1 ? ["083#3081010000000020"] : []);
        Assert.Equal(NmtState.Operational, _bench.Node.State);
        _bench.After("1ms", "083#3081110000000030");
        Assert.Equal(NmtState.PreOperational, _bench.Node.State);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Sections_4_5_25_and_4_9_restart_after_bus_off(bool isGradual)
    {
        if (isGradual)
        {
            _bench.Controller(ErrorState.Warning);
            _bench.Controller(ErrorState.Passive);
            _bench.After("1ms", "083#0081010000000040");
        }

        _bench.Controller(ErrorState.BusOff);
        _bench.After("999ms");
        Assert.Equal(0, _bench.Recoveries);
        _bench.After("1ms");
        Assert.Equal(1, _bench.Recoveries);
        _bench.Controller(ErrorState.Active);
        _bench.After("1ms", _busOff, NoError);
    }

    [Fact]
    public void Section_4_5_25_a_restart_time_of_zero_stays_off_the_bus()
    {
        _bench.Write(0x2180, 0, 0);
        _bench.Controller(ErrorState.BusOff);
        _bench.Wait("1h");
        Assert.Equal(0, _bench.Recoveries);
    }

    [Fact]
    public void Sections_4_5_19_and_4_9_overload_is_the_application_error_and_codes_are_ored()
    {
        _bench.Write(0x1029, 2, 2);
        _bench.Drive("emy", 0);
        _bench.After("1ms", "083#1023010001000000");
        Assert.Equal(NmtState.Stopped, _bench.Node.State);

        _bench.Send("000#8003");
        _bench.Controller(ErrorState.Warning);
        _bench.Drive("emy", 1);
        _bench.After("1ms", "083#0081010001000040", "083#0000010000000040");
    }

    [Fact]
    public void Section_4_5_15_the_inhibit_time_has_a_resolution_of_1_ms()
    {
        _bench.Write(0x1015, 0, 15);
        _bench.Controller(ErrorState.Warning);
        _bench.Controller(ErrorState.Active);
        _bench.After("1999us", "083#0081010000000040");
        _bench.After("1us", NoError);
    }
}
