namespace Emulator.CanOpen.Errors;

/// <summary>The errors that the shared services detect. <see cref="CommunicationPolicy"/> says what a device makes of each.</summary>
internal enum CommunicationError
{
    Heartbeat,
    LifeGuarding,

    /// <summary>No guarding request within one guard time. Only raised where the policy asks for it.</summary>
    GuardingLate,
    RpdoTimeout,
    RpdoTooShort,
    RpdoTooLong,
    SyncLength,
    Overrun,
    ErrorWarning,
    ErrorPassive,
    BusOff,
    NvmCorrupt,
}
