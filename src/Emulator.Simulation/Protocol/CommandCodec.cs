using System.Text.Json;
using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Lss;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Sdo;
using Emulator.Plants;

namespace Emulator.Simulation.Protocol;

/// <summary>Commands as the fields of a JSON object. Journals hold these, so a kind or a field is never renamed.</summary>
internal static class CommandCodec
{
    private static readonly Dictionary<string, SdoTransferKind> Transfers = new()
    {
        ["automatic"] = SdoTransferKind.Automatic,
        ["segmented"] = SdoTransferKind.Segmented,
        ["block"] = SdoTransferKind.Block,
    };

    private static readonly Form[] Forms =
    [
        Of("power-up", (_, _) => new PowerUp()),
        Of("send-frame", (json, _) => new SendFrame(CanFrame.Parse(json.Text("frame")), json.Field("guest").GetInt32()), (json, send) =>
        {
            json.WriteString("frame", $"{send.Frame}");
            json.WriteNumber("guest", send.Guest);
        }),
        Of("send-nmt", (json, _) => new SendNmt(json.OneOf("command", Nmt.Commands), json.IfGiven("node")?.GetString()), (json, nmt) =>
        {
            json.WriteString("command", nmt.Command.Name());
            json.WriteIfGiven("node", nmt.Node);
        }),
        Of("join-bus", (json, _) => ReadJoin(json), (json, join) =>
        {
            json.WriteNumber("guest", join.Guest);
            json.WriteIfGiven("bitrate", join.BitRate?.BitsPerSecond);
            json.WriteBoolean("silent", join.IsSilent);
        }),
        Of("leave-bus", (json, _) => new LeaveBus(json.Field("guest").GetInt32()), (json, leave) => json.WriteNumber("guest", leave.Guest)),
        Of("begin-sdo", (json, _) => ReadSdo(json), WriteSdo),
        Of("begin-lss", (json, _) => ReadLss(json), WriteLss),
        Of("await-frame", (json, _) => new AwaitFrame(new FramePattern(json.Text("pattern"))),
            (json, wait) => json.WriteString("pattern", wait.Pattern.Text)),
        Of("await-condition", (json, _) => new AwaitCondition(json.Text("condition"), json.Field("wanted").GetBoolean()), (json, wait) =>
        {
            json.WriteString("condition", wait.Condition);
            json.WriteBoolean("wanted", wait.Wanted);
        }),
        Of("await-drain", (_, _) => new AwaitDrain()),
        Of("stop-awaiting", (_, _) => new StopAwaiting()),
        Of("start-signals", (json, _) => new StartSignals([.. json.Field("signals").EnumerateArray().Select(index => index.GetInt32())]),
            (json, start) => WriteList(json, "signals", start.Signals.Select(index => (long)index))),
        Of("hold-value", (json, _) => new HoldValue(json.Text("name"), json.Field("value").GetDouble()), (json, hold) =>
        {
            json.WriteString("name", hold.Name);
            json.WriteNumber("value", hold.Value);
        }),
        Of("follow-value", (json, _) => new FollowValue(json.Text("name")), (json, follow) => json.WriteString("name", follow.Name)),
        Of("start-fault", (json, plant) => new StartFault(json.Field("key").GetInt64(), Faults.Read(plant, json.Text("fault"))), (json, start) =>
            WriteFault(json, start.Key, start.Fault)),
        Of("end-fault", (json, plant) => new EndFault(json.Field("key").GetInt64(), Faults.Read(plant, json.Text("fault"))), (json, end) =>
            WriteFault(json, end.Key, end.Fault)),
        Of("type-at-console", (json, _) => new TypeAtConsole(json.Text("node"), json.Text("text")), (json, typing) =>
        {
            json.WriteString("node", typing.Node);
            json.WriteString("text", typing.Text);
        }),
    ];

    private static readonly Dictionary<string, Form> ByKind = Forms.ToDictionary(form => form.Kind);
    private static readonly Dictionary<Type, Form> ByType = Forms.ToDictionary(form => form.Type);

    /// <summary>Writes <c>kind</c> and the command's fields into an object that the caller has started.</summary>
    public static void Write(Utf8JsonWriter json, SegmentCommand command)
    {
        var form = ByType[command.GetType()];
        json.WriteString("kind", form.Kind);
        form.Write(json, command);
    }

    /// <summary>Fields that it does not know are ignored. Only a fault is checked against the plant.</summary>
    /// <exception cref="InputException">The object is no command.</exception>
    public static SegmentCommand Read(JsonElement json, Plant plant)
    {
        try
        {
            return json.OneOf("kind", ByKind).Read(json, plant);
        }
        catch (Exception error) when (IsMisfit(error))
        {
            throw new InputException("a field of this command has the wrong type, or is out of range");
        }
    }

    /// <summary>Whether it is what reading a JSON value as the wrong type throws.</summary>
    public static bool IsMisfit(Exception error) => error is InvalidOperationException or FormatException or ArgumentException;

    public static JsonElement? IfGiven(this JsonElement json, string name) => json.TryGetProperty(name, out var field) ? field : null;

    public static JsonElement Field(this JsonElement json, string name) => json.IfGiven(name) ?? throw new InputException($"'{name}' is missing");

    public static string Text(this JsonElement json, string name) => json.Field(name).GetString() ?? throw new InputException($"'{name}' is null");

    public static SimTime Time(this JsonElement json, string name) => new SimTime(json.Field(name).GetInt64()) is var time
        && time >= SimTime.Zero && time <= SimTime.Longest ? time : throw new InputException($"'{name}' is out of range");

    public static BitRate? Rate(this JsonElement json, string name) => json.IfGiven(name)?.GetInt32() switch
    {
        null => null,
        >= BitRate.Lowest and <= BitRate.Highest and var rate => new BitRate(rate),
        _ => throw new InputException($"'{name}' is out of range"),
    };

    public static void WriteIfGiven(this Utf8JsonWriter json, string name, string? value)
    {
        if (value is not null)
        {
            json.WriteString(name, value);
        }
    }

    public static void WriteIfGiven(this Utf8JsonWriter json, string name, int? value)
    {
        if (value is { } number)
        {
            json.WriteNumber(name, number);
        }
    }

    private static T OneOf<T>(this JsonElement json, string name, IReadOnlyDictionary<string, T> choices) =>
        json.Text(name) is var text && choices.TryGetValue(text, out var choice)
            ? choice
            : throw new InputException($"unknown {name} '{Printable.Of(text)}'{Spelling.Hint(text, choices.Keys)}");

    private static Form Of<T>(string kind, Func<JsonElement, Plant, T> read, Action<Utf8JsonWriter, T>? write = null)
        where T : SegmentCommand => new(kind, typeof(T), read, (json, command) => write?.Invoke(json, (T)command));

    private static void WriteList(Utf8JsonWriter json, string name, IEnumerable<long> numbers)
    {
        json.WriteStartArray(name);
        numbers.ToList().ForEach(json.WriteNumberValue);
        json.WriteEndArray();
    }

    private static JoinBus ReadJoin(JsonElement json) => new(json.Field("guest").GetInt32(), json.Rate("bitrate"), json.Field("silent").GetBoolean());

    private static void WriteFault(Utf8JsonWriter json, long key, FaultSpec fault)
    {
        json.WriteNumber("key", key);
        json.WriteString("fault", Faults.ToYaml(fault));
    }

    private static void WriteSdo(Utf8JsonWriter json, BeginSdo sdo)
    {
        json.WriteNumber("ticket", sdo.Ticket);
        json.WriteIfGiven("node", sdo.Node);
        json.WriteNumber("server", sdo.Request.Server.Value);
        json.WriteString("object", $"{sdo.Request.Address}");
        json.WriteIfGiven("value", sdo.Request.Value is { } value ? Convert.ToHexString(value) : null);
        json.WriteString("transfer", Transfers.First(pair => pair.Value == sdo.Request.Transfer).Key);
        json.WriteNumber("timeout_ns", sdo.Request.Timeout.Nanoseconds);
    }

    private static BeginSdo ReadSdo(JsonElement json) => new(
        json.Field("ticket").GetInt64(),
        new SdoRequest(
            new NodeId(json.Field("server").GetByte()),
            ObjectAddress.Parse(json.Text("object")),
            json.IfGiven("value") is null ? null : Convert.FromHexString(json.Text("value")),
            json.OneOf("transfer", Transfers),
            json.Time("timeout_ns")),
        json.IfGiven("node")?.GetString());

    private static void WriteLss(Utf8JsonWriter json, BeginLss lss)
    {
        json.WriteNumber("ticket", lss.Ticket);
        if (lss.Request.Target is { } target)
        {
            WriteList(json, "target", [target.Vendor, target.Product, target.Revision, target.Serial]);
        }

        json.WriteIfGiven("id", lss.Request.Id?.Value);
        json.WriteIfGiven("bitrate", lss.Request.BitRate?.BitsPerSecond);
        json.WriteBoolean("store", lss.Request.Store);
        json.WriteNumber("patience_ns", lss.Request.Patience.Nanoseconds);
    }

    private static BeginLss ReadLss(JsonElement json) => new(
        json.Field("ticket").GetInt64(),
        new LssRequest(
            json.IfGiven("target")?.EnumerateArray().Select(part => part.GetUInt32()).ToArray() switch
            {
                null => null,
                [var vendor, var product, var revision, var serial] => new Identity(vendor, product, revision, serial),
                _ => throw new InputException("'target' needs four numbers"),
            },
            json.IfGiven("id") is { } id ? new NodeId(id.GetByte()) : null,
            json.Rate("bitrate"),
            json.Field("store").GetBoolean(),
            json.Time("patience_ns")));

    private sealed record Form(string Kind, Type Type, Func<JsonElement, Plant, SegmentCommand> Read, Action<Utf8JsonWriter, SegmentCommand> Write);
}
