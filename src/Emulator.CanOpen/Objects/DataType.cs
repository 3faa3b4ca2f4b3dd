namespace Emulator.CanOpen.Objects;

/// <summary>The basic data types, by their index (CiA 301, 7.4.7.1).</summary>
internal enum DataType : ushort
{
    Boolean = 0x01,
    Integer8 = 0x02,
    Integer16 = 0x03,
    Integer32 = 0x04,
    Unsigned8 = 0x05,
    Unsigned16 = 0x06,
    Unsigned32 = 0x07,
    Real32 = 0x08,
    VisibleString = 0x09,
    OctetString = 0x0A,
    UnicodeString = 0x0B,
    TimeOfDay = 0x0C,
    TimeDifference = 0x0D,
    Domain = 0x0F,
    Integer24 = 0x10,
    Real64 = 0x11,
    Integer40 = 0x12,
    Integer48 = 0x13,
    Integer56 = 0x14,
    Integer64 = 0x15,
    Unsigned24 = 0x16,
    Unsigned40 = 0x18,
    Unsigned48 = 0x19,
    Unsigned56 = 0x1A,
    Unsigned64 = 0x1B,
}

/// <summary>Sizes of the data types, and conversion between numbers and the raw bits that travel on the bus.</summary>
internal static class DataTypes
{
    /// <summary>The size in bits, or 0 for strings and domains.</summary>
    public static int Bits(this DataType type) => type switch
    {
        DataType.Boolean => 1,
        DataType.Integer8 or DataType.Unsigned8 => 8,
        DataType.Integer16 or DataType.Unsigned16 => 16,
        DataType.Integer24 or DataType.Unsigned24 => 24,
        DataType.Integer32 or DataType.Unsigned32 or DataType.Real32 => 32,
        DataType.Integer40 or DataType.Unsigned40 => 40,
        DataType.Integer48 or DataType.Unsigned48 or DataType.TimeOfDay or DataType.TimeDifference => 48,
        DataType.Integer56 or DataType.Unsigned56 => 56,
        DataType.Integer64 or DataType.Unsigned64 or DataType.Real64 => 64,
        _ => 0,
    };

    public static int Bytes(this DataType type) => (type.Bits() + 7) / 8;

    public static bool IsNumber(this DataType type) => type.Bits() != 0;

    public static bool IsReal(this DataType type) => type is DataType.Real32 or DataType.Real64;

    public static bool IsSigned(this DataType type) =>
        type is (>= DataType.Integer8 and <= DataType.Integer32) or DataType.Integer24 or (>= DataType.Integer40 and <= DataType.Integer64);

    /// <summary>The lowest <paramref name="bits"/> bits set.</summary>
    public static ulong Mask(int bits) => bits >= 64 ? ulong.MaxValue : (1UL << bits) - 1;

    public static Int128 Lowest(this DataType type) => type.IsSigned() ? -(Int128.One << (type.Bits() - 1)) : 0;

    public static Int128 Highest(this DataType type) => Mask(type.IsSigned() ? type.Bits() - 1 : type.Bits());

    public static Int128 ToInteger(this DataType type, ulong raw) => type.IsSigned() ? SignExtend(type, raw) : (Int128)raw;

    public static double ToNumber(this DataType type, ulong raw) => type switch
    {
        DataType.Real32 => BitConverter.UInt32BitsToSingle((uint)raw),
        DataType.Real64 => BitConverter.UInt64BitsToDouble(raw),
        _ => type.IsSigned() ? SignExtend(type, raw) : (double)raw,
    };

    /// <summary>The raw bits of the nearest value that the type can hold.</summary>
    public static ulong FromNumber(this DataType type, double value) => type switch
    {
        DataType.Real32 => BitConverter.SingleToUInt32Bits((float)value),
        DataType.Real64 => BitConverter.DoubleToUInt64Bits(value),
        _ => (ulong)Int128.Clamp(Int128.CreateSaturating(Math.Round(value, MidpointRounding.AwayFromZero)), type.Lowest(), type.Highest())
            & Mask(type.Bits()),
    };

    /// <summary>Orders two raw values as the numbers they stand for.</summary>
    public static int Compare(this DataType type, ulong a, ulong b) =>
        type.IsReal() ? type.ToNumber(a).CompareTo(type.ToNumber(b)) : type.ToInteger(a).CompareTo(type.ToInteger(b));

    private static long SignExtend(DataType type, ulong raw) => (long)(raw << (64 - type.Bits())) >> (64 - type.Bits());
}
