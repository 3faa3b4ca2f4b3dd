using System.Buffers;
using System.Text.Json;
using Emulator.Plants;
using Emulator.Simulation.Protocol;

namespace Emulator.Cluster.Wire;

/// <summary>An order as it travels, and as it is kept for replay. Empty lists are left out.</summary>
internal sealed record PackedOrder(
    int Bus, long FromNs, long UntilNs, bool WantsFrames = false, JsonElement[]? Commands = null, byte[]? Crossings = null, Query? Query = null)
{
    public static PackedOrder Of(SegmentOrder order) => new(
        order.Bus,
        order.From.Nanoseconds,
        order.Until.Nanoseconds,
        order.WantsFrames,
        order.Commands.Count == 0 ? null : [.. order.Commands.Select(Pack)],
        Packing.Pack(order.Crossings, Packing.Write),
        order.Query);

    public SegmentOrder Unpack(Plant plant) => new()
    {
        Bus = Bus,
        From = new SimTime(FromNs),
        Until = new SimTime(UntilNs),
        WantsFrames = WantsFrames,
        Commands = [.. (Commands ?? []).Select(command => CommandCodec.Read(command, plant))],
        Crossings = Packing.Unpack(Crossings, Packing.ReadCrossing),
        Query = Query,
    };

    private static JsonElement Pack(SegmentCommand command)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            CommandCodec.Write(json, command);
            json.WriteEndObject();
        }

        return JsonElement.Parse(buffer.WrittenSpan);
    }
}

/// <summary>A report as it travels. Empty lists are left out, and the state is compressed.</summary>
internal sealed record PackedReport(long ReachedNs, long NextEventNs)
{
    public byte[]? Frames { get; init; }

    public byte[]? Samples { get; init; }

    public byte[]? Crossings { get; init; }

    public List<PlantEvent>? Events { get; init; }

    public List<Violation>? Violations { get; init; }

    public List<Outcome>? Outcomes { get; init; }

    public List<NvmWrite>? NvmWrites { get; init; }

    public double[]? Values { get; init; }

    public BusSnapshot? Snapshot { get; init; }

    public byte[]? Recent { get; init; }

    public byte[]? State { get; init; }

    public static PackedReport Of(SegmentReport report) => new(report.Reached.Nanoseconds, report.NextEvent.Nanoseconds)
    {
        Frames = Packing.Pack(report.Frames, Packing.Write),
        Samples = Packing.Pack(report.Samples, Packing.Write),
        Crossings = Packing.Pack(report.Crossings, Packing.Write),
        Events = IfAny(report.Events),
        Violations = IfAny(report.Violations),
        Outcomes = IfAny(report.Outcomes),
        NvmWrites = IfAny(report.NvmWrites),
        Values = report.Values,
        Snapshot = report.Snapshot,
        Recent = report.Recent is null ? null : Packing.Pack(report.Recent, Packing.Write) ?? [],
        State = report.State is null ? null : Packing.Compress(report.State),
    };

    public SegmentReport Unpack() => new()
    {
        Reached = new SimTime(ReachedNs),
        NextEvent = new SimTime(NextEventNs),
        Frames = Packing.Unpack(Frames, Packing.ReadFrameRecord),
        Samples = Packing.Unpack(Samples, Packing.ReadSample),
        Crossings = Packing.Unpack(Crossings, Packing.ReadCrossing),
        Events = Events ?? [],
        Violations = Violations ?? [],
        Outcomes = Outcomes ?? [],
        NvmWrites = NvmWrites ?? [],
        Values = Values,
        Snapshot = Snapshot,
        Recent = Recent is null ? null : [.. Packing.Unpack(Recent, Packing.ReadFrameRecord)],
        State = State is null ? null : Packing.Expand(State),
    };

    private static List<T>? IfAny<T>(List<T> items) => items.Count == 0 ? null : items;
}
