using Emulator.Can;
using Emulator.CanOpen.Objects;

namespace Emulator.CanOpen.Sdo;

/// <summary>The bytes of SDO frames, as both ends build and read them (CiA 301, 7.2.4.3).</summary>
internal static class SdoProtocol
{
    public const int RequestFunctionCode = 0x600;
    public const int ResponseFunctionCode = 0x580;
    public const int LargestTransfer = 64 * 1024 * 1024;
    public const int SegmentBytes = 7;
    public const int LargestBlock = 127;

    public const int AbortCommand = 0x80;
    public const int ToggleBit = 0x10;
    public const int ExpeditedBit = 0x02;
    public const int SizeBit = 0x01;
    public const int BlockSizeBit = 0x02;
    public const int CrcBit = 0x04;

    public static int Specifier(in CanFrame frame) => frame[0] >> 5;

    public static ObjectAddress AddressOf(in CanFrame frame) => new(frame.UInt16At(1), frame[3]);

    /// <summary>A frame that names an object: a command, the index and sub-index, and four more bytes.</summary>
    public static ulong Addressed(int command, ObjectAddress address, uint rest = 0) =>
        (byte)command | ((ulong)address.Index << 8) | ((ulong)address.Sub << 24) | ((ulong)rest << 32);

    public static ulong Abort(ObjectAddress address, AbortCode code) => Addressed(AbortCommand, address, (uint)code);

    public static ulong Expedited(int command, ObjectAddress address, byte[] value) =>
        Addressed(command | ExpeditedBit | SizeBit | ((4 - value.Length) << 2), address, (uint)CanFrame.Pack(value));

    /// <summary>The bytes of an expedited frame; all four when it does not say how many count.</summary>
    public static byte[] ExpeditedBytes(in CanFrame frame) =>
        CanFrame.Unpack(frame.UInt32At(4), (frame[0] & SizeBit) != 0 ? 4 - ((frame[0] >> 2) & 3) : 4);

    /// <summary>The segment of a segmented transfer that starts at <paramref name="position"/>.</summary>
    public static ulong Segment(byte[] value, int position, bool toggle)
    {
        var count = Math.Min(SegmentBytes, value.Length - position);
        var command = (toggle ? ToggleBit : 0) | ((SegmentBytes - count) << 1) | (position + count == value.Length ? 1 : 0);
        return (byte)command | (CanFrame.Pack(value.AsSpan(position, count)) << 8);
    }

    public static byte[] SegmentBytesOf(in CanFrame frame) => CanFrame.Unpack(frame.Data >> 8, SegmentBytes - ((frame[0] >> 1) & 7));

    public static bool IsLastSegment(in CanFrame frame) => (frame[0] & 1) != 0;

    public static bool ToggleOf(in CanFrame frame) => (frame[0] & ToggleBit) != 0;

    /// <summary>The CRC of block transfers: polynomial 1021h, starting from 0.</summary>
    public static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        var crc = 0;
        foreach (var value in bytes)
        {
            var high = ((crc >> 8) ^ value) & 0xFF;
            high ^= high >> 4;
            crc = (crc << 8) ^ (high << 12) ^ (high << 5) ^ high;
        }

        return (ushort)crc;
    }
}
