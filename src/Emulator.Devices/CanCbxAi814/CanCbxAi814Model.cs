using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Application;
using Emulator.Devices.Ds401;

namespace Emulator.Devices.CanCbxAi814;

internal sealed class CanCbxAi814Model : DeviceModel
{
    /// <summary>Manual 3.3.2.</summary>
    public static IReadOnlyList<BitRate> BitRates { get; } =
    [
        .. new[] { 10_000, 12_500, 20_000, 33_333, 50_000, 66_667, 83_333, 100_000, 125_000, 166_667, 250_000, 333_333, 500_000, 666_667, 800_000, 1_000_000 }
            .Select(rate => new BitRate(rate)),
    ];

    public override string Name => "can-cbx-ai814";

    public override string Summary => "esd CAN-CBX-AI814: 8 analog inputs, ±10.24 V, 14 bits";

    // Manual 3.3.1: the two hex switches give any ID. With 0, or above 7Fh, the application does not start.
    public override string? Refuse(NodeId id) => null;

    public override string? Refuse(BitRate rate) => Switches.Refuse(rate, BitRates);

    public override Device Create(DeviceSetup setup) => new CanCbxAi814Device();
}
