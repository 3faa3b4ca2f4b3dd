namespace Emulator.Reports.Html.History;

/// <summary>What a lane of the timeline can show. Within each group, a higher one hides a lower.</summary>
[Flags]
internal enum Sign
{
    None = 0,
    Operational = 1 << 0,
    PreOperational = 1 << 1,
    Stopped = 1 << 2,
    Booting = 1 << 3,
    Off = 1 << 4,
    Fault = 1 << 5,
    ErrorWarning = 1 << 6,
    ErrorPassive = 1 << 7,
    BusOff = 1 << 8,
    Emergency = 1 << 9,
}

/// <summary>Every sign that a lane has shown in a stretch of time. They are saved as a number, which keeps a checkpoint small.</summary>
internal readonly record struct Signs(int Bits) : IJoinable<Signs>
{
    public const Sign States = Sign.Operational | Sign.PreOperational | Sign.Stopped | Sign.Booting | Sign.Off | Sign.Fault;
    public const Sign Errors = Sign.ErrorWarning | Sign.ErrorPassive | Sign.BusOff;

    public static Signs Of(Sign sign) => new((int)sign);

    /// <summary>The sign for an NMT state or an error state, by the name that users know it by.</summary>
    public static Sign Named(string state) => Enum.TryParse<Sign>(state.Replace("-", ""), ignoreCase: true, out var sign) ? sign : Sign.None;

    public Signs Join(Signs other) => new(Bits | other.Bits);

    public Signs With(Sign group, Sign sign) => new((Bits & ~(int)group) | (int)sign);

    /// <summary>The one sign of a group to draw.</summary>
    public Sign Foremost(Sign group) => (Bits & (int)group) is > 0 and var bits ? (Sign)(1 << int.Log2(bits)) : Sign.None;
}
