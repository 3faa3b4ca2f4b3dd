using Emulator.Plants.Reading;
using Emulator.Plants.Yaml;

namespace Emulator.Plants;

internal enum FaultTarget
{
    Bus,
    Node,
    Pin,
}

/// <summary>A kind of fault as users name it, what it acts on, and its keys beyond the target and the times.</summary>
[NotSaved]
internal sealed record FaultInfo(FaultKind Kind, string Name, FaultTarget Target, params IReadOnlyList<string> Parameters);

/// <summary>The kinds of fault, and one fault to and from text.</summary>
internal static class Faults
{
    /// <summary>In the order of <see cref="FaultKind"/>.</summary>
    public static IReadOnlyList<FaultInfo> All { get; } =
    [
        new(FaultKind.BitErrors, "bit-errors", FaultTarget.Bus, "rate"),
        new(FaultKind.CorruptFrames, "corrupt-frames", FaultTarget.Bus, "id", "count"),
        new(FaultKind.BusShort, "bus-short", FaultTarget.Bus),
        new(FaultKind.BusCut, "bus-cut", FaultTarget.Bus, "nodes"),
        new(FaultKind.Babble, "babble", FaultTarget.Bus, "id"),
        new(FaultKind.PowerLoss, "power-loss", FaultTarget.Node),
        new(FaultKind.Disconnect, "disconnect", FaultTarget.Node),
        new(FaultKind.Hang, "hang", FaultTarget.Node),
        new(FaultKind.BusOff, "bus-off", FaultTarget.Node),
        new(FaultKind.DropFrames, "drop-frames", FaultTarget.Node, "id", "rate"),
        new(FaultKind.WrongBitrate, "wrong-bitrate", FaultTarget.Node, "bitrate"),
        new(FaultKind.ClockDrift, "clock-drift", FaultTarget.Node, "ppm"),
        new(FaultKind.SdoDelay, "sdo-delay", FaultTarget.Node, "by"),
        new(FaultKind.SdoAbort, "sdo-abort", FaultTarget.Node, "code"),
        new(FaultKind.NvmCorrupt, "nvm-corrupt", FaultTarget.Node),
        new(FaultKind.AdcFrozen, "adc-frozen", FaultTarget.Node),
        new(FaultKind.OpenCircuit, "open-circuit", FaultTarget.Pin),
        new(FaultKind.ShortCircuit, "short-circuit", FaultTarget.Pin),
        new(FaultKind.Stuck, "stuck", FaultTarget.Pin, "value"),
        new(FaultKind.Offset, "offset", FaultTarget.Pin, "by"),
        new(FaultKind.Noise, "noise", FaultTarget.Pin, "sigma"),
    ];

    public static string Name(FaultKind kind) => All[(int)kind].Name;

    /// <summary>Reads one entry of <c>faults:</c>, written in YAML or JSON.</summary>
    /// <exception cref="InputException">It is no fault of this plant.</exception>
    public static FaultSpec Read(Plant plant, string yamlOrJsonMap) =>
        new FaultReader(plant.Source.Names).Read(YamlParser.Parse(yamlOrJsonMap, "fault", new NodeBudget()), isStep: false);

    /// <summary>One flow map, which reads back equal.</summary>
    public static string ToYaml(FaultSpec fault) => YamlWriter.Write(ToMap(fault), blockLevels: 0).TrimEnd();

    /// <summary>The kind, target and parameters, as in <c>drop-frames on stick (id 0x18A, rate 0.5)</c>.</summary>
    public static string Describe(FaultSpec fault)
    {
        var parameters = string.Join(
            ", ", ParametersOf(fault).Select(pair => $"{pair.Name} {string.Join(' ', pair.Value.Items().Select(YamlValues.Text))}"));
        return $"{Name(fault.Kind)} on {fault.Target}{(parameters == "" ? "" : $" ({parameters})")}";
    }

    public static YamlMap ToMap(FaultSpec fault) => YamlWriter.Map(
    [
        .. Entry("fault", Name(fault.Kind)),
        .. Entry("target", fault.Target),
        .. ParametersOf(fault),
        .. Entry("at", fault.At),
        .. Entry("for", fault.For),
        .. Entry("mean-time-between", fault.MeanTimeBetween),
    ]);

    private static YamlPair[] Entry(string key, object? value) => value is null ? [] : [YamlWriter.Pair(key, YamlWriter.Scalar($"{value}"))];

    private static IEnumerable<YamlPair> ParametersOf(FaultSpec fault) => All[(int)fault.Kind].Parameters.SelectMany(key => key switch
    {
        "nodes" => [YamlWriter.Pair(key, YamlWriter.List(fault.Nodes.Select(YamlWriter.Scalar)))],
        "rate" => Entry(key, fault.Rate),
        "id" => Entry(key, fault.Id is { } id ? $"0x{id}" : null),
        "count" => Entry(key, fault.Count),
        "bitrate" => Entry(key, fault.BitRate),
        "code" => Entry(key, $"0x{(uint)fault.Code:X8}"),
        "by" when fault.Kind == FaultKind.SdoDelay => Entry(key, fault.Delay),
        _ => Entry(key, fault.Amount),
    });
}
