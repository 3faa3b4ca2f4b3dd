using System.Buffers;

namespace Emulator.Cluster.Wire;

/// <summary>
/// One end of a client's conversation with a host. Akka keeps messages in order but may lose them, so packets are numbered,
/// and a gap ends the line for good. Whatever comes late bears the ID of a line that nobody knows any more.
/// </summary>
internal sealed class Line(Guid id, Action<Packet> transmit, int largestMessage = Line.LargestMessage)
{
    public const int LargestMessage = 256 << 20;

    /// <summary>It leaves room for Akka's envelope in a frame.</summary>
    public const int LargestPacket = 120_000;

    private readonly Lock _sending = new();
    private ArrayBufferWriter<byte>? _partial;
    private long _sent;
    private long _received;

    public Guid Id => id;

    /// <summary>Any thread may send.</summary>
    /// <exception cref="InputException">The message is too large. The line stays whole.</exception>
    public void Send(ReadOnlyMemory<byte> message)
    {
        if (message.Length > largestMessage)
        {
            throw new InputException(
                $"this needs a message of {message.Length >> 20} MiB, and a cluster carries at most {largestMessage >> 20} MiB");
        }

        lock (_sending)
        {
            for (; message.Length > LargestPacket; message = message[LargestPacket..])
            {
                transmit(new Packet(id, _sent++, IsLast: false, message[..LargestPacket]));
            }

            transmit(new Packet(id, _sent++, IsLast: true, message));
        }
    }

    /// <summary>Shows the other end that this one is alive, and whether anything was lost.</summary>
    public void Beat() => Send(default);

    /// <returns>The message that this packet completes; empty if there is none yet.</returns>
    /// <exception cref="InvalidDataException">The line is broken.</exception>
    public ReadOnlyMemory<byte> Receive(Packet packet)
    {
        if (packet.Number != _received++)
        {
            throw new InvalidDataException("a message was lost");
        }

        if ((_partial?.WrittenCount ?? 0) + packet.Bytes.Length > largestMessage)
        {
            throw new InvalidDataException($"a message is larger than {largestMessage >> 20} MiB");
        }

        if (packet.IsLast && _partial is null)
        {
            return packet.Bytes;
        }

        var whole = _partial ?? new ArrayBufferWriter<byte>();
        whole.Write(packet.Bytes.Span);
        _partial = packet.IsLast ? null : whole;
        return packet.IsLast ? whole.WrittenMemory : default;
    }
}
