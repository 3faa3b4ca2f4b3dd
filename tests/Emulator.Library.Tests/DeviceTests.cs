namespace Emulator.Library.Tests;

public class DeviceTests
{
    [Fact]
    public void Its_objects_answer_over_sdo()
    {
        using var run = Heater.Booted();
        run.Send("603#4000100000000000");
        Assert.Equal("583#4300100091010000", run.ExpectFrame("583#*"));
        Assert.Equal(0xABCDu, run.Read<uint>("heater", 0x1018, 1));
        Assert.Equal("A test heater", run.ReadText("heater", 0x1008));
        Assert.Equal([2], run.ReadBytes("heater", 0x2001));
        Assert.Equal(1.5, run.Read<double>("heater", 0x2001, 2));
        run.Write("heater", 0x2000, 0, -50);
        Assert.Equal(-50, run.Read<int>("heater", 0x2000));
        Assert.Contains("does not fit UInt16", Assert.Throws<PlantException>(() => run.Read<ushort>("heater", 0x2000)).Message);
        Assert.Contains("does not fit", Assert.Throws<PlantException>(() => run.Write("heater", 0x2000, 0, 40_000)).Message);
    }

    [Theory]
    [InlineData(0x2000, 1201, 0x06090031)]
    [InlineData(0x2000, -101, 0x06090032)]
    [InlineData(0x2000, 13, 0x06090030)]
    [InlineData(0x2002, 1, 0x06010002)]
    [InlineData(0x2FFF, 1, 0x06020000)]
    public void A_refusal_is_an_exception_and_no_failure_of_the_plant(int index, int value, uint code)
    {
        using var run = Heater.Booted();
        var abort = Assert.Throws<SdoAbortException>(() => run.Write("heater", index, 0, value));
        Assert.Equal(code, abort.Code);
        Assert.StartsWith($"write heater.0x{index:X4}: ", abort.Message);
        Assert.Equal(900, run.Read<short>("heater", 0x2000));
        Assert.Empty(run.Failures);
    }

    [Fact]
    public void Pdos_carry_its_pins_and_it_hears_of_syncs_and_states()
    {
        using var run = Heater.Booted("signals: { heater.sensor: 2 }");
        run.Nmt(NmtCommand.Start, "heater");
        run.ExpectFrame("183#1400");
        run.Set("heater.sensor", 25.6);
        run.ExpectFrame("183#0001");
        run.Send("080#");
        run.Send(new Frame(0x203, 77));
        run.Expect("heater.power == 77", FromMilliseconds(1));
        Assert.Equal(1, run.Value("heater.0x2002"));
        Assert.Equal(
            [(NmtState.Booting, NmtState.PreOperational), (NmtState.PreOperational, NmtState.Operational)], run.Node<Heater>("heater").Changes);
    }

    [Fact]
    public void An_error_is_sent_once_outlasts_a_reset_of_communication_and_clears()
    {
        using var run = Heater.Booted();
        run.Set("heater.sensor", 100);
        run.Set("heater.sensor", 101);
        run.Advance(FromMilliseconds(5));
        Assert.Equal("083#0042095500000000", Assert.Single(run.Frames, record => record.Frame.Id == 0x83).Frame);
        run.Nmt(NmtCommand.ResetCommunication);
        run.ExpectFrame("083#0042095500000000");
        run.Inject("open-circuit", "heater.sensor");
        run.ExpectFrame("083#0000000000000000");
    }

    [Fact]
    public void A_power_loss_drops_its_outputs_and_keeps_only_what_was_stored()
    {
        using var run = Heater.Booted();
        run.Write("heater", 0x2000, 0, 500);
        run.Write("heater", 0x6200, 1, 9);
        run.WriteBytes("heater", 0x1010, 1, "save"u8);
        run.Write("heater", 0x2000, 0, 600);
        var outage = run.Inject("power-loss", "heater");
        Assert.Equal((NmtState.Off, 0), (run.State("heater"), run.Value("heater.power")));
        Assert.Equal(0x05040000u, Assert.Throws<SdoAbortException>(() => run.Read<short>("heater", 0x2000)).Code);
        outage.Clear();
        run.ExpectFrame("703#00");
        Assert.Equal((500, 0), (run.Read<int>("heater", 0x2000), run.Read<int>("heater", 0x6200, 1)));
    }

    [Fact]
    public void What_it_throws_fails_the_test_with_its_stack_trace()
    {
        using var run = Heater.Booted();
        var failure = Assert.Throws<CheckFailedException>(() => run.Write("heater", 0x2001, 1, 1));
        Assert.Equal("heater runs without failing", failure.Failure.Check);
        Assert.Contains(nameof(Heater), Assert.IsType<InvalidDataException>(failure.InnerException).StackTrace);
        Assert.Equal(NmtState.PreOperational, run.State("heater"));
    }

    [Fact]
    public void Lss_gives_it_an_id()
    {
        using var run = Heater.Booted("steps: [{ lss: { node: heater, id: 9 } }]");
        run.RunSteps();
        run.ExpectFrame("709#00");
        Assert.Equal(0x191, run.Read<int>("heater", 0x1000));
        Assert.NotEmpty(run.Node<Heater>("heater").Changes);
    }

    [Fact]
    public void One_instance_cannot_serve_twice()
    {
        var heater = new Heater();
        var plant = Plant.FromText(Heater.Yaml).WithDevice("heater", () => heater);
        Assert.Contains("a new instance each time", Assert.Throws<PlantException>(() => plant.Start()).Message);
    }

    [Theory]
    [InlineData("index", "0x2000 to 0xFFFF")]
    [InlineData("twice", "0x2000 is declared twice")]
    [InlineData("long", "TPDO1 maps more than 8 bytes")]
    [InlineData("direction", "RPDO1 can map only setpoints")]
    [InlineData("pin", "a value 'state' already")]
    public void A_bad_declaration_is_refused(string mistake, string message) =>
        Assert.Contains(message, Assert.ThrowsAny<ArgumentException>(() => new Mistaken(mistake)).Message);

    private sealed class Mistaken : CanOpenDevice
    {
        public Mistaken(string mistake)
        {
            var wide = Reading<double>(0x2000, 0, "Wide");
            switch (mistake)
            {
                case "index": Parameter<byte>(0x1017, 0, "Heartbeat"); break;
                case "twice": Parameter<byte>(0x2000, 1, "Again"); break;
                case "long": Tpdo(1, wide, wide); break;
                case "direction": Rpdo(1, wide); break;
                default: Output("state"); break;
            }
        }
    }
}
