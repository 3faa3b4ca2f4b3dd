using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Objects;
using Emulator.Devices;

namespace Emulator.Plants.Tests;

/// <summary>A folder of plant files, and a small device to name in them.</summary>
public abstract class Workshop : IDisposable
{
    /// <summary>Five lines, so what follows it starts on line 6.</summary>
    internal const string Base = """
        buses: { main: { bitrate: 500k } }
        nodes:
          plc: { device: master, id: 1 }
          io: { device: box, id: 2 }
          left-arm: { device: box, id: 3 }

        """;

    internal const string Dcf = """
        [DeviceComissioning]
        NodeID=9
        Baudrate=250
        [1000]
        ParameterName=Device type
        DataType=7
        AccessType=ro
        [1017]
        ParameterName=Heartbeat
        DataType=6
        AccessType=rw
        ParameterValue=300
        """;

    internal static DeviceModel[] Models { get; } = [new BoxModel()];

    internal Scratch Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    internal Plant Read(string yaml) => PlantReader.Read([Folder.Write("p.yaml", yaml)], Models);

    /// <summary>The error, without the folder's path.</summary>
    internal string Refusal(string yaml) =>
        Assert.Throws<InputException>(() => Read(yaml)).Message.Replace(Folder.Root + Path.DirectorySeparatorChar, "");

    private sealed class BoxModel : DeviceModel
    {
        public override string Name => "box";

        public override string Summary => "Two inputs and an output";

        public override IReadOnlyList<string> OptionKeys => ["sensors"];

        public override string Refuse(BitRate rate) => rate == BitRate.Kilo(800) ? "its switches lack that rate" : null;

        public override Device Create(DeviceSetup setup) => new Box();
    }

    private sealed class Box : Device
    {
        public Box()
        {
            Od.Mandatory(0, new Identity(7, 8, 9, 10));
            Od.HeartbeatProducer();
            Od.Text(0x1008, "Name", "box");
            Od.Array<short>(0x2000, "Levels", 2).Mappable().AtMost(1000);
            Od.Var<float>(0x2001, "Gain");
            Od.Tpdo(1, 0x180);
            Od.TpdoMapping(1, 8, Od.Find(0x2000, 1));
            Input("ai1", "V");
            Input("ai2", "V");
            Output("out1", "mA");
        }

        public override DeviceInfo Info { get; } = new("Test", "Box") { SupportsLss = true };
    }
}
