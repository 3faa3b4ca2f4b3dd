namespace Emulator.Library.Tests;

/// <summary>A device with one of everything.</summary>
internal sealed class Heater : CanOpenDevice
{
    public const string Yaml = """
        buses: { main: 500k }
        nodes:
          heater: { device: heater, id: 3 }

        """;

    private readonly ObjectEntry<ushort> _syncs;

    public Heater()
        : base(deviceType: 0x191, vendorId: 0xABCD)
    {
        Text(0x1008, "Name", "A test heater");
        var limit = Parameter<short>(0x2000, 0, "Limit", 900).Between(-100, 1200).Refuse(value => value == 13);
        Parameter(0x2001, 2, "Gain", 1.5f);
        Parameter<byte>(0x2001, 1, "Trap").OnWritten(_ => throw new InvalidDataException("trapped"));
        var power = Output("power");
        var temperature = Reading<short>(0x6401, 1, "Temperature");
        _syncs = Reading<ushort>(0x2002, 0, "SYNCs");
        Input("sensor", value =>
        {
            temperature.Value = (short)(value * 10);
            SetError(0x4200, temperature.Value > limit.Value, register: 0x08, info: 0x55);
        });
        Tpdo(1, temperature);
        Rpdo(1, Setpoint<byte>(0x6200, 1, "Power").OnWritten(value => power.Value = value));
    }

    public List<(NmtState From, NmtState To)> Changes { get; } = [];

    public static Plant In(string yaml = "") => Plant.FromText(Yaml + yaml).WithDevice("heater", () => new Heater());

    public static Emulation Booted(string yaml = "")
    {
        var run = In(yaml).Start();
        run.ExpectFrame("703#00");
        return run;
    }

    protected override void OnSync() => _syncs.Value++;

    protected override void OnStateChanged(NmtState previous) => Changes.Add((previous, State));
}
