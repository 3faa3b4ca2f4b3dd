using Emulator.CanOpen;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Sdo;
using Emulator.Links.Live;
using Emulator.Links.Transport;

namespace Emulator.Links.Gateway;

/// <summary>The ASCII gateway of CiA 309-3. Networks are the plant's buses, from 1. Each client has its own defaults.</summary>
internal sealed class GatewaySession(LivePlant live, Connection connection)
{
    public const string Name = "gateway";
    public const int LongestLine = 1 << 20;

    private const uint HighestNode = 127;

    private uint _network = 1;
    private uint? _node;
    private SimTime _timeout = LiveActions.SdoTimeout;
    private SdoTransferKind _transfer = SdoTransferKind.Automatic;

    public async Task RunAsync()
    {
        var reader = new MessageReader(connection, "\r\n", LongestLine);
        while (await reader.ReadAsync() is { } message)
        {
            if (new GatewayWords(message.Text) is { IsAtEnd: false } words)
            {
                connection.Client.CountSent();
                var reply = await AnswerAsync(words, message);
                await connection.RoomAsync();
                connection.Client.CountReceived();
                connection.Write($"{reply}\r\n");
            }
        }
    }

    private static string Abort(AbortCode code) => $"ERROR:0x{(uint)code:X8}";

    private static ObjectAddress AddressOf(GatewayWords words) => new((ushort)words.Number(ushort.MaxValue), (byte)words.Number(byte.MaxValue));

    private static NodeId Server(uint? node) => node switch
    {
        null => throw new GatewayException(GatewayError.NoDefaultNode),
        0 or > HighestNode => throw new GatewayException(GatewayError.UnsupportedNode),
        _ => new NodeId((byte)node),
    };

    private async Task<string> AnswerAsync(GatewayWords words, Message message)
    {
        var sequence = 0U;
        try
        {
            sequence = words.Next() is ['[', .. var digits, ']'] && Numbers.TryParseInteger(digits, out var number) && number >= 0
                && number <= uint.MaxValue
                ? (uint)number
                : throw GatewayWords.Syntax();
            return $"[{sequence}] {(message.IsTooLong ? throw GatewayWords.Syntax() : await ObeyAsync(words))}";
        }
        catch (GatewayException refusal)
        {
            if (refusal.Error is GatewayError.Syntax or GatewayError.NotSupported)
            {
                connection.Client.CountRefused(message.Text);
            }

            return $"[{sequence}] {refusal.Message}";
        }
    }

    private async Task<string> ObeyAsync(GatewayWords words)
    {
        uint? first = words.IsAtNumber ? words.Number(uint.MaxValue) : null;
        uint? second = words.IsAtNumber ? words.Number(uint.MaxValue) : null;
        var command = words.Keyword();

        // A lone number is the node, unless the command has none.
        if (command == "set" || command.StartsWith("lss_", StringComparison.Ordinal))
        {
            var target = BusOf(first);
            return command == "set" ? Set(words) : await new GatewayBus(live, target).LssAsync(command, words);
        }

        var (bus, node) = (BusOf(second is null ? null : first), second ?? first ?? _node);
        return command switch
        {
            "r" or "read" => await ReadAsync(bus, node, words),
            "w" or "write" => await WriteAsync(bus, node, words),
            "start" => await NmtAsync(bus, node, NmtCommand.Start, words),
            "stop" => await NmtAsync(bus, node, NmtCommand.Stop, words),
            "preop" or "preoperational" => await NmtAsync(bus, node, NmtCommand.PreOperational, words),
            "reset" => await NmtAsync(bus, node, words.Keyword() switch
            {
                "node" => NmtCommand.Reset,
                "comm" or "communication" => NmtCommand.ResetCommunication,
                _ => throw GatewayWords.Syntax(),
            }, words),
            _ => throw new GatewayException(GatewayError.NotSupported),
        };
    }

    private int BusOf(uint? network) =>
        (network ?? _network) is >= 1 and var number && number <= live.Plant.Buses.Count ? (int)number - 1
            : throw new GatewayException(GatewayError.UnsupportedNet);

    private string Set(GatewayWords words)
    {
        switch (words.Keyword())
        {
            case "network": _network = (uint)BusOf(words.LastNumber(uint.MaxValue)) + 1; break;
            case "node": _node = Server(words.LastNumber(uint.MaxValue)).Value; break;
            case "sdo_timeout": _timeout = SimTime.FromMilliseconds(words.LastNumber(ushort.MaxValue, least: 1)); break;
            case "sdo_block": _transfer = words.LastNumber(1) == 1 ? SdoTransferKind.Block : SdoTransferKind.Automatic; break;
            default: throw new GatewayException(GatewayError.NotSupported);
        }

        return GatewayBus.Ok;
    }

    private async Task<string> ReadAsync(int bus, uint? node, GatewayWords words)
    {
        var (address, type) = (AddressOf(words), words.IsAtEnd ? GatewayType.Bytes : GatewayType.Named(words.Keyword()));
        words.End();
        var result = await live.SdoAsync(bus, new SdoRequest(Server(node), address, null, _transfer, _timeout));
        return result.Abort == AbortCode.None ? type.Format(result.Value) ?? Abort(AbortCode.LengthMismatch) : Abort(result.Abort);
    }

    private async Task<string> WriteAsync(int bus, uint? node, GatewayWords words)
    {
        var (address, value) = (AddressOf(words), GatewayType.Named(words.Keyword()).Parse(words));
        var result = await live.SdoAsync(bus, new SdoRequest(Server(node), address, value, _transfer, _timeout));
        return result.Abort == AbortCode.None ? GatewayBus.Ok : Abort(result.Abort);
    }

    private Task<string> NmtAsync(int bus, uint? node, NmtCommand command, GatewayWords words)
    {
        words.End();
        return new GatewayBus(live, bus).SendAsync(Nmt.Frame(command, node == 0 ? null : Server(node)));
    }
}
