using Emulator.Can;

namespace Emulator.Devices.Axiomatic;

internal abstract class AxiomaticModel : DeviceModel
{
    /// <summary>The LSS table of both manuals, in which 100k is reserved.</summary>
    public static IReadOnlyList<BitRate> BitRates { get; } = [.. new[] { 10, 20, 50, 125, 250, 500, 800, 1000 }.Select(BitRate.Kilo)];

    public override string? Refuse(BitRate rate) => BitRates.Contains(rate) ? null : $"the {Name} runs at {string.Join(", ", BitRates)}";
}
