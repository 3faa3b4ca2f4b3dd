using Emulator.Devices.Tests.Axiomatic;

namespace Emulator.Devices.Tests.Ax021211;

internal static class Valves
{
    public const string NoRamps = "2330.1=0 2331.1=0 2330.2=0 2331.2=0";

    /// <summary>An operational controller with node ID 3.</summary>
    public static Bench Started(string stored = "")
    {
        var bench = Script.Boot("ax021211", stored);
        bench.Start();
        return bench;
    }

    public static double Out(this Bench bench, int number = 1) => bench.Pin($"out{number}").Value;

    public static double After(this Bench bench, string duration, string pin = "out1")
    {
        bench.Wait(duration);
        return bench.Pin(pin).Value;
    }

    public static void Watch(this Bench bench, string pin, bool isWatched = true) => bench.Turn(() =>
    {
        bench.Pin(pin).IsWatched = isWatched;
        bench.Node.Notify(bench.Pin(pin));
    });
}
