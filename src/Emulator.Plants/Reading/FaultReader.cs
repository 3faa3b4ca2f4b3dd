using Emulator.Can;
using Emulator.CanOpen.Objects;
using Emulator.Plants.Yaml;

namespace Emulator.Plants.Reading;

/// <summary>Reads a fault of a step, of <c>faults</c> or of a campaign, and the <c>campaign</c> section itself.</summary>
internal sealed class FaultReader(PlantNames names)
{
    public const int MostCandidates = 500_000;
    private const int DefaultTrials = 100;
    private const int MostFaultsPerTrial = 100;
    private const double DefaultBitErrorRate = 1e-4;
    private const double DefaultDrift = 10_000;
    private const double LargestDrift = 500_000;

    private static readonly SimTime OneSecond = SimTime.FromSeconds(1L);
    private static readonly SimTime DefaultSdoDelay = SimTime.FromSeconds(2L);
    private static readonly SimTime ShortestMeanTime = SimTime.FromMilliseconds(1);
    private static readonly OrderedDictionary<string, FaultInfo> Kinds = new(Faults.All.Select(info => KeyValuePair.Create(info.Name, info)));

    private int _candidates;

    public FaultSpec Read(YamlNode entry, bool isStep)
    {
        var (info, fields) = Open(entry, isStep ? "for mean-time-between name" : "at for mean-time-between");
        var target = fields["target"] ?? (info.Target == FaultTarget.Bus && names.Buses.Count == 1
            ? YamlWriter.Scalar(names.Buses.Keys.First())
            : fields.Need("target"));
        var fault = WithParameters(Aim(info, target), fields) with
        {
            At = fields["at"]?.Duration() ?? SimTime.Zero,
            For = fields["for"]?.Duration(),
            MeanTimeBetween = fields["mean-time-between"]?.Duration(),
        };
        return fault.MeanTimeBetween < ShortestMeanTime ? throw fields.Need("mean-time-between").Error($"this must be {ShortestMeanTime} or more")
            : fault is { MeanTimeBetween: not null, For: null } ? throw entry.Error("a fault with 'mean-time-between' needs 'for', to end each time")
            : fault;
    }

    public CampaignSpec ReadCampaign(YamlNode section)
    {
        var fields = new Fields(section, Keys.Campaign);
        var (fewest, most) = fields["faults-per-trial"]?.Range(end => (int)end.Whole(1, MostFaultsPerTrial)) ?? (1, 1);
        List<FaultChoice> choices = [.. fields.Need("choose-from").Items().Select(ReadChoice)];
        return choices.Count == 0
            ? throw fields.Need("choose-from").Error("'choose-from' needs at least one fault")
            : new CampaignSpec(
                (int)(fields["trials"]?.Whole(1, int.MaxValue) ?? DefaultTrials), fewest, most, fields["sweep"]?.Flag() ?? false, choices);
    }

    private static (FaultInfo Info, Fields Fields) Open(YamlNode entry, string timeKeys)
    {
        var keys = new KeySet("a fault", $"fault target {timeKeys}");
        var kind = (entry as YamlMap)?["fault"] ?? new Fields(entry, keys.With(Faults.All.SelectMany(any => any.Parameters))).Need("fault");
        var info = kind.OneOf("fault", Kinds);
        return (info, new Fields(entry, keys.With(info.Parameters, $"the fault '{info.Name}'")));
    }

    private static TimeRange? TimesOf(YamlNode? range) => range?.Range(YamlValues.Duration) is var (low, high) ? new TimeRange(low, high) : null;

    private FaultChoice ReadChoice(YamlNode entry)
    {
        var (info, fields) = Open(entry, "at for");
        var all = info.Target switch { FaultTarget.Bus => names.Buses.Keys, FaultTarget.Node => names.Nodes.Keys, _ => names.Pins };
        var patterns = (fields["target"] ?? new YamlScalar("*", false, entry.Location)).Items();
        var targets = patterns.SelectMany(pattern => !PlantNames.IsPattern(pattern.Text()) ? [pattern]
            : PlantNames.Matching(pattern, $"{info.Target}".ToLowerInvariant(), all)
                .Select(YamlNode (name) => new YamlScalar(name, false, pattern.Location)));
        var candidates = targets
            .Select(target => ++_candidates <= MostCandidates
                ? target
                : throw entry.Error($"the campaign has more than {MostCandidates} targets, the limit"))
            .DistinctBy(target => target.Text())
            .Select(target => WithParameters(Aim(info, target), fields))
            .ToList();
        return candidates.Count == 0
            ? throw entry.Error("'target' is empty")
            : new FaultChoice(candidates, TimesOf(fields["at"]) ?? new TimeRange(OneSecond, OneSecond), TimesOf(fields["for"]));
    }

    private FaultSpec Aim(FaultInfo info, YamlNode target)
    {
        var name = target.Text();
        switch (info.Target)
        {
            case FaultTarget.Bus when names.Buses.ContainsKey(name) || !names.Nodes.ContainsKey(name.Split('.')[0]):
                return new FaultSpec(info.Kind, name, target.OneOf("bus", names.Buses).Index);
            case FaultTarget.Node when names.Nodes.ContainsKey(name) || !(names.Buses.ContainsKey(name) || name.Contains('.')):
                return new FaultSpec(info.Kind, name, target.OneOf("node", names.Nodes).Bus, name);
            case FaultTarget.Pin when name.Contains('.') && names.Resolve(target) is { Kind: ValueKind.Pin } pin && !ValueFormat.IsLed(pin):
                return new FaultSpec(info.Kind, pin.Name, pin.Bus, pin.Node, pin.Pin);
            default:
                throw target.Error($"'{info.Name}' acts on a {$"{info.Target}".ToLowerInvariant()}, and '{name}' is not one");
        }
    }

    private FaultSpec WithParameters(FaultSpec fault, Fields fields) => fault.Kind switch
    {
        FaultKind.BitErrors => fault with { Rate = fields["rate"]?.Fraction() ?? DefaultBitErrorRate },
        FaultKind.CorruptFrames => fault with { Id = fields["id"]?.Identifier(), Count = (long?)fields["count"]?.Whole(1, long.MaxValue) },
        FaultKind.BusCut => fault with { Nodes = FarSide(fields.Need("nodes"), fault) },
        FaultKind.Babble => fault with { Id = fields["id"]?.Identifier() ?? CanId.Base(0) },
        FaultKind.DropFrames => fault with { Id = fields["id"]?.Identifier(), Rate = fields["rate"]?.Fraction() ?? 1 },
        FaultKind.WrongBitrate => fault with { BitRate = fields["bitrate"]?.Rate() ?? AnotherRate(names.Nodes[fault.Node].Settings.BitRate) },
        FaultKind.ClockDrift => fault with { Amount = fields["ppm"]?.Number(-LargestDrift, LargestDrift) ?? DefaultDrift },
        FaultKind.SdoDelay => fault with { Delay = fields["by"]?.Duration() ?? DefaultSdoDelay },
        FaultKind.SdoAbort => fault with { Code = fields["code"]?.Abort() ?? AbortCode.General },
        FaultKind.Stuck => fault with { Amount = fields["value"]?.Number() },
        FaultKind.Offset => fault with { Amount = fields.Need("by").Number() },
        FaultKind.Noise => fault with { Amount = fields.Need("sigma").NotNegative() },
        _ => fault,
    };

    private static BitRate AnotherRate(BitRate right) => BitRate.Kilo(right == BitRate.Kilo(125) ? 250 : 125);

    // A form gives the nodes as one text.
    private string[] FarSide(YamlNode listed, FaultSpec cut)
    {
        var nodes = listed.Items()
            .SelectMany(item => item.Text().Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Select(name => new YamlScalar(name, false, item.Location)))
            .Select(name => name.OneOf("node", names.Nodes).Bus == cut.Bus
                ? name.Value
                : throw name.Error($"{name.Value} is not on the bus {cut.Target}"))
            .Distinct()
            .ToArray();
        return nodes.Length > 0 ? nodes : throw listed.Error("'nodes' needs the nodes on the far side of the cut");
    }
}
