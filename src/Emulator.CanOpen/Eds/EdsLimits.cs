using Emulator.CanOpen.Objects;

namespace Emulator.CanOpen.Eds;

/// <summary>An entry's LowLimit and HighLimit, as raw bits.</summary>
internal readonly record struct EdsLimits(DataType Type, ulong? Low, ulong? High)
{
    public bool Exclude(ulong raw) => (Low is { } low && Type.Compare(raw, low) < 0) || (High is { } high && Type.Compare(raw, high) > 0);

    /// <summary>Why these are an editor's placeholders or a slip, which would leave the entry unwritable; null if they are sound.</summary>
    public string? WhyNonsense(ulong? start) => (Low, High) switch
    {
        ({ } low, { } high) when Type.Compare(low, high) > 0 => "LowLimit is above HighLimit",
        (0, 0) => "LowLimit and HighLimit are both 0",
        (null, 0) when !Type.IsSigned() && !Type.IsReal() => "HighLimit is 0",
        ({ } low, { } high) when low == high && low != start => "the limits allow one value, which is not the default",
        _ => null,
    };
}
