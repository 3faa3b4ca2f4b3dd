using Emulator.Devices.TankSensor;

namespace Emulator.Devices.Tests.Example;

/// <summary>The device of docs/adding-a-device.md.</summary>
public sealed class TankSensorTests
{
    [Theory]
    [InlineData("TankSensor.cs", "using Emulator.Can;", "\0")]
    [InlineData("TankSensorTests.cs", "\n        var bench", "\n    }")]
    public void The_page_shows_this_very_code(string file, string from, string until)
    {
        var source = File.ReadAllText(Repository.PathOf($"tests/Emulator.Devices.Tests/Example/{file}"));
        var lines = source[source.IndexOf(from, StringComparison.Ordinal)..].Split(until)[0].Split('\n').Select(line => line.Trim());
        var page = File.ReadAllLines(Repository.PathOf("docs/adding-a-device.md")).Select(line => line.Trim());
        Assert.Contains(string.Join('\n', lines), string.Join('\n', page));
    }

    [Fact]
    public void It_reports_the_level_and_the_overflow()
    {
        var bench = new Bench(new TankSensorDevice(), id: 3);
        bench.Talk("603#2F23640001000000 > 583#6023640000000000", "000#0103 > 183#000000");
        bench.Drive("level", 1.024);
        bench.After("1s", "183#000001", "183#000002", "183#000003", "183#000004");
        bench.Drive("full", 1);
        bench.After("1ms", "083#01FF810000000000", "183#010004");
    }

    [Fact]
    public void Nothing_crashes_or_wedges_it() => Storm.NeverWedges(() => new TankSensorModel().Create(new DeviceSetup()), cases: 10);
}
