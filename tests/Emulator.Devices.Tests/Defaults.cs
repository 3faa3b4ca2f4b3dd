using Emulator.CanOpen.Objects;

namespace Emulator.Devices.Tests;

internal static class Defaults
{
    /// <summary>
    /// Checks a row of a manual over SDO: entries such as <c>6421.1-8</c> (index in hex), their size in bytes, access and
    /// default.
    /// </summary>
    public static void Has(this Bench bench, string entries, int bytes, string access, long value)
    {
        var parts = entries.Split('.', '-');
        var (index, first) = (Convert.ToInt32(parts[0], 16), parts.Length > 1 ? int.Parse(parts[1]) : 0);
        for (var sub = first; sub <= (parts.Length > 2 ? int.Parse(parts[2]) : first); sub++)
        {
            Assert.Equal(BitConverter.GetBytes(value)[..bytes], bench.Transfer(index, sub, null).Value);
            Assert.Equal(access == "ro", bench.Transfer(index, sub, new byte[9]).Abort == AbortCode.ReadOnly);
        }
    }

    public static string Text(this Bench bench, int index) => System.Text.Encoding.ASCII.GetString(bench.Transfer(index, 0, null).Value);

    public static void Freeze(this Bench bench, bool isFrozen) => bench.Turn(() =>
    {
        bench.Node.Device.IsAdcFrozen = isFrozen;
        bench.Node.Device.Pins.Where(pin => pin.IsInput).ToList().ForEach(bench.Node.Notify);
    });
}
