namespace Emulator.Traces.Reading;

/// <summary>A stream whose first bytes can be looked at before they are read, even on a pipe.</summary>
internal sealed class PeekStream : Stream
{
    private const int LeastPeeked = 4;

    private readonly Stream _inner;
    private readonly byte[] _start = new byte[256];
    private readonly int _peeked;
    private long _position;

    public PeekStream(Stream inner)
    {
        _inner = inner;
        _peeked = inner.ReadAtLeast(_start, LeastPeeked, throwOnEndOfStream: false);
    }

    public ReadOnlySpan<byte> Start => _start.AsSpan(0, _peeked);

    /// <summary>The last four bytes read, as a little-endian number.</summary>
    public uint LastWord { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => _position; set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var count = (int)Math.Min(buffer.Length, _peeked - _position);
        if (count > 0)
        {
            Start.Slice((int)_position, count).CopyTo(buffer);
        }
        else
        {
            count = _inner.Read(buffer);
        }

        foreach (var value in buffer[Math.Max(0, count - 4)..count])
        {
            LastWord = (LastWord >> 8) | ((uint)value << 24);
        }

        _position += count;
        return count;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _inner.Dispose();
        base.Dispose(disposing);
    }
}
