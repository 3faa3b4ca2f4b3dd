namespace Emulator.CanOpen.Objects;

/// <summary>Why an access was refused (CiA 301, 7.2.4.3.17).</summary>
internal enum AbortCode : uint
{
    None = 0,
    ToggleBit = 0x0503_0000,
    Timeout = 0x0504_0000,
    UnknownCommand = 0x0504_0001,
    BlockSize = 0x0504_0002,
    SequenceNumber = 0x0504_0003,
    Crc = 0x0504_0004,
    OutOfMemory = 0x0504_0005,
    UnsupportedAccess = 0x0601_0000,
    WriteOnly = 0x0601_0001,
    ReadOnly = 0x0601_0002,
    NoSuchObject = 0x0602_0000,
    NotMappable = 0x0604_0041,
    PdoTooLong = 0x0604_0042,
    IncompatibleParameter = 0x0604_0043,
    InternalIncompatibility = 0x0604_0047,
    Hardware = 0x0606_0000,
    LengthMismatch = 0x0607_0010,
    TooLong = 0x0607_0012,
    TooShort = 0x0607_0013,
    NoSuchSubIndex = 0x0609_0011,
    InvalidValue = 0x0609_0030,
    TooHigh = 0x0609_0031,
    TooLow = 0x0609_0032,
    MaximumBelowMinimum = 0x0609_0036,
    NoSdoConnection = 0x060A_0023,
    General = 0x0800_0000,
    CannotStore = 0x0800_0020,
    LocalControl = 0x0800_0021,
    DeviceState = 0x0800_0022,
    NoDictionary = 0x0800_0023,
    NoData = 0x0800_0024,
}

internal static class AbortCodes
{
    /// <summary>The code and its meaning, such as <c>0x06020000 (no such object)</c>.</summary>
    public static string Describe(this AbortCode code) => $"0x{(uint)code:X8} ({Meaning(code)})";

    private static string Meaning(AbortCode code) => code switch
    {
        AbortCode.ToggleBit => "toggle bit did not alternate",
        AbortCode.Timeout => "timed out",
        AbortCode.UnknownCommand => "unknown command",
        AbortCode.BlockSize => "bad block size",
        AbortCode.SequenceNumber => "bad sequence number",
        AbortCode.Crc => "CRC error",
        AbortCode.OutOfMemory => "out of memory",
        AbortCode.UnsupportedAccess => "access not supported",
        AbortCode.WriteOnly => "object is write-only",
        AbortCode.ReadOnly => "object is read-only",
        AbortCode.NoSuchObject => "no such object",
        AbortCode.NotMappable => "object cannot be mapped",
        AbortCode.PdoTooLong => "mapping is longer than a PDO",
        AbortCode.IncompatibleParameter => "parameters do not agree",
        AbortCode.InternalIncompatibility => "incompatibility inside the device",
        AbortCode.Hardware => "hardware error",
        AbortCode.LengthMismatch => "wrong length",
        AbortCode.TooLong => "data too long",
        AbortCode.TooShort => "data too short",
        AbortCode.NoSuchSubIndex => "no such sub-index",
        AbortCode.InvalidValue => "invalid value",
        AbortCode.TooHigh => "value too high",
        AbortCode.TooLow => "value too low",
        AbortCode.MaximumBelowMinimum => "maximum is below minimum",
        AbortCode.NoSdoConnection => "no SDO connection",
        AbortCode.General => "general error",
        AbortCode.CannotStore => "data cannot be stored",
        AbortCode.LocalControl => "refused under local control",
        AbortCode.DeviceState => "refused in this device state",
        AbortCode.NoDictionary => "no object dictionary",
        AbortCode.NoData => "no data",
        _ => "not a standard code",
    };
}
