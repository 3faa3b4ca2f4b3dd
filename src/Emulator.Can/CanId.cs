using System.Globalization;

namespace Emulator.Can;

/// <summary>An 11-bit or 29-bit identifier. <see cref="Key"/> has bit 31 set for a 29-bit one, as in SocketCAN.</summary>
internal readonly record struct CanId(uint Key)
{
    public const uint HighestBase = 0x7FF;
    public const uint HighestExtended = 0x1FFF_FFFF;
    public const uint ExtendedFlag = 0x8000_0000;

    public uint Number => Key & HighestExtended;

    public bool IsExtended => (Key & ExtendedFlag) != 0;

    public static CanId Base(int number) => new((uint)number & HighestBase);

    public static CanId Extended(uint number) => new((number & HighestExtended) | ExtendedFlag);

    /// <summary>Reads hex digits as cansend does: up to three are an 11-bit identifier, eight a 29-bit one.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out CanId id)
    {
        var parsed = uint.TryParse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var number);
        id = text.Length == 8 ? Extended(number) : Base((int)number);
        return parsed && text.Length is <= 3 or 8 && id.Number == number;
    }

    public override string ToString() => Number.ToString(IsExtended ? "X8" : "X3", CultureInfo.InvariantCulture);
}
