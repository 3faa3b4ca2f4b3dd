using Emulator.CanOpen;
using Emulator.CanOpen.Objects;

namespace Emulator.Devices.FrenzelBerg;

/// <summary>What differs in the communication firmware from one product to the next.</summary>
[NotSaved]
internal sealed record FirmwareBuild
{
    public required uint DeviceType { get; init; }

    public Identity Identity { get; init; }

    public required string Name { get; init; }

    public required string SoftwareVersion { get; init; }

    /// <summary>Of 0005h to 0007h.</summary>
    public required Access DummyAccess { get; init; }

    /// <summary>Of the serial number in 2009h.</summary>
    public required Access SerialAccess { get; init; }

    /// <summary>The code in the EMCY that follows bus-off.</summary>
    public required ChipErrors BusOffCode { get; init; }
}

/// <summary>The last four bytes of an EMCY (MCB-560 manual 4.9). The codes of all active errors are ORed.</summary>
[Flags]
internal enum ChipErrors : uint
{
    None = 0,
    Overload = 0x0000_0001,
    Heartbeat = 0x1000_0000,
    GuardingLate = 0x2000_0000,
    LifeGuarding = Heartbeat | GuardingLate,
    ErrorWarning = 0x4000_0000,
    BusOff = 0x8000_0000,
}
