using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Runtime;

namespace Emulator.Devices.Tests.Axiomatic;

/// <summary>Settings written as text, such as <c>2330.1=0 3010=1</c>: a hexadecimal index, a decimal sub-index and a value.</summary>
internal static class Script
{
    public static DeviceModel Model(string name) => DeviceCatalog.BuiltIn.Single(model => model.Name == name);

    /// <summary>A device that has booted with these values in its NVM.</summary>
    public static Bench Boot(string model, string stored = "", int id = 3, params DeviceOption[] options)
    {
        var device = Model(model).Create(new DeviceSetup { Options = options });
        ObjectValue Stored((int Index, int Sub, double Value) setting)
        {
            var entry = device.Od.Find(setting.Index, setting.Sub);
            return new ObjectValue(entry.Address, CanFrame.Unpack(entry.Type.FromNumber(setting.Value), entry.Type.Bytes()));
        }

        return new Bench(device, settings: new NodeSettings(new NodeId((byte)id), BitRate.Kilo(125)) { Stored = [.. Parse(stored).Select(Stored)] });
    }

    /// <summary>Writes over SDO, in order, and lets a few control cycles pass.</summary>
    public static Bench Set(this Bench bench, string settings)
    {
        foreach (var (index, sub, value) in Parse(settings))
        {
            Assert.Equal((index, sub, AbortCode.None), (index, sub, bench.TryWrite(index, sub, value)));
        }

        bench.Wait("5ms");
        return bench;
    }

    /// <summary>Writes over SDO, in order, and returns what the device made of the last value.</summary>
    public static AbortCode Try(this Bench bench, string settings)
    {
        var last = settings.LastIndexOf(' ') + 1;
        var (index, sub, value) = Parse(settings[last..]).Single();
        return bench.Set(settings[..last]).TryWrite(index, sub, value);
    }

    /// <summary>Reads over SDO, and compares. The sub-index <c>*</c> stands for every element.</summary>
    public static void Holds(this Bench bench, string expected)
    {
        foreach (var (index, sub, value) in Parse(expected))
        {
            var item = bench.Node.Od.Find(index);
            var subs = sub < 0 ? Enumerable.Range(1, item.Entries.Count - 1) : [sub];
            Assert.All(subs, each => Assert.Equal(($"{index:X4}.{each}", (float)value, (long)value), Seen(bench, index, each)));
        }
    }

    private static (string, float, long) Seen(Bench bench, int index, int sub) =>
        bench.Read(index, sub) is var value ? ($"{index:X4}.{sub}", (float)value, (long)value) : default;

    private static IEnumerable<(int Index, int Sub, double Value)> Parse(string settings) =>
        from setting in settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        let parts = setting.Split('=')
        let address = parts[0].Split('.')
        select (
            Convert.ToInt32(address[0], 16),
            address.Length == 1 ? 0 : address[1] == "*" ? -1 : int.Parse(address[1]),
            Numbers.TryParseReal(parts[1], out var value) ? value : throw new FormatException(setting));
}
