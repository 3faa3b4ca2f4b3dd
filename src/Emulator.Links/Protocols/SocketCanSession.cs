using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Emulator.Can;
using Emulator.Links.Live;
using Emulator.Links.Transport;
using Emulator.Plants;

namespace Emulator.Links.Protocols;

/// <summary>Frames as Linux's <c>struct can_frame</c>: the identifier in the host's byte order, the length, three spare bytes and the data.</summary>
internal static class SocketCanSession
{
    public const int FrameSize = 16;

    private const int LengthOffset = 4;
    private const int DataOffset = 8;

    public static async Task RunAsync(LivePlant live, BusSpec bus, Connection connection)
    {
        await using var guest = await Guest.JoinAsync(live, connection.Client, bus, record => Deliver(connection, record.Frame));
        guest.Widen();

        // One byte more shows a message that is too long, such as a CAN FD frame.
        var buffer = new byte[FrameSize + 1];
        for (int count; (count = await connection.ReadAsync(buffer)) > 0;)
        {
            connection.Client.CountLost((int)(connection.Overruns() - connection.Client.Traffic.Lost));
            if (Decode(buffer.AsSpan(0, count)) is { } frame)
            {
                await guest.SendAsync(frame);
            }
            else
            {
                connection.Client.CountRefused(Convert.ToHexString(buffer, 0, count));
            }
        }
    }

    private static CanFrame? Decode(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length != FrameSize || bytes[LengthOffset] > 8)
        {
            return null;
        }

        var (header, length) = (new CanFrame(MemoryMarshal.Read<uint>(bytes), 0, 0), bytes[LengthOffset]);
        var id = header.Id.IsExtended ? header.Id : CanId.Base((int)header.Id.Number);
        return header.IsError ? null : header.IsRemote ? CanFrame.Remote(id, length) : CanFrame.Of(id, bytes.Slice(DataOffset, length));
    }

    private static void Deliver(Connection connection, CanFrame frame)
    {
        Span<byte> bytes = stackalloc byte[FrameSize];
        MemoryMarshal.Write(bytes, frame.Header);
        bytes[LengthOffset] = frame.Length;
        BinaryPrimitives.WriteUInt64LittleEndian(bytes[DataOffset..], frame.Data);
        connection.Deliver(bytes);
    }
}
