namespace Emulator.Traces;

/// <summary>The numbers of the pcap and pcapng formats.</summary>
internal static class Pcap
{
    public const uint MicrosecondMagic = 0xA1B2_C3D4;
    public const uint NanosecondMagic = 0xA1B2_3C4D;
    public const uint ByteOrderMagic = 0x1A2B_3C4D;

    public const uint SectionBlock = 0x0A0D_0D0A;
    public const uint InterfaceBlock = 1;
    public const uint ObsoletePacketBlock = 2;
    public const uint SimplePacketBlock = 3;
    public const uint PacketBlock = 6;

    public const ushort NameOption = 2;
    public const ushort ResolutionOption = 9;

    public const ushort LinuxCooked = 113;
    public const ushort SocketCan = 227;
    public const ushort LinuxCooked2 = 276;

    /// <summary>Blocks and options are padded to whole words.</summary>
    public static int Padded(int length) => (length + 3) & ~3;
}
