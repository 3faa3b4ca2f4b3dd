using static System.Buffers.Binary.BinaryPrimitives;

namespace Emulator.Traces.Reading;

/// <summary>The classic capture file of libpcap, which has one nameless interface.</summary>
internal sealed class PcapSource : CaptureSource
{
    private readonly int _linkType;
    private readonly long _tick;

    public PcapSource(Stream stream, TraceLog log)
        : base(stream, log)
    {
        var header = ReadBody(24);
        IsBigEndian = IsMagic(ReadUInt32BigEndian(header));
        _tick = Word(header) == Pcap.NanosecondMagic ? 1 : 1000;
        _linkType = (ushort)Word(header[20..]);
        if (!CarriesCan(_linkType))
        {
            throw NotCan(_linkType);
        }
    }

    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start.Length >= 4 && (IsMagic(ReadUInt32BigEndian(start)) || IsMagic(ReadUInt32LittleEndian(start)));

    public override bool TryRead(out TraceRecord record)
    {
        Span<byte> header = stackalloc byte[16];
        while (TryReadHeader(header))
        {
            if (FrameIn(ReadBody(Word(header[8..])), _linkType) is { } frame)
            {
                record = new TraceRecord(SimTime.FromSeconds(Word(header)) + new SimTime(Word(header[4..]) * _tick), "1", frame);
                return true;
            }
        }

        record = default;
        return false;
    }

    private static bool IsMagic(uint word) => word is Pcap.MicrosecondMagic or Pcap.NanosecondMagic;
}
