using Emulator.Can;

namespace Emulator.CanOpen;

/// <summary>What an EDS says of a device beyond its dictionary (CiA 306, DeviceInfo).</summary>
[NotSaved]
internal sealed record DeviceInfo(string Vendor, string Product)
{
    /// <summary>The bit rates that the device can run at. Empty when it does not say.</summary>
    public IReadOnlyList<BitRate> BitRates { get; init; } = [];

    public bool SupportsLss { get; init; }

    /// <summary>The smallest number of bits that a PDO may map; 0 when the device does not say.</summary>
    public int Granularity { get; init; }
}
