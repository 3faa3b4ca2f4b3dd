using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Sdo;
using Emulator.Plants.Yaml;

namespace Emulator.Plants.Reading;

/// <summary>Reads a <c>read</c> step, or one entry of a <c>write</c>. What the device would refuse is left for it to refuse.</summary>
internal sealed class SdoStepReader(PlantNames names, PlantFiles files)
{
    private const int LargestExpedited = 4;

    private static readonly SimTime DefaultTimeout = SimTime.FromSeconds(1L);

    private static readonly OrderedDictionary<string, SdoTransferKind> Transfers = new()
    {
        ["expedited"] = SdoTransferKind.Automatic,
        ["segmented"] = SdoTransferKind.Segmented,
        ["block"] = SdoTransferKind.Block,
    };

    /// <param name="value">What to write; null for a read.</param>
    public SdoStep Read(YamlNode target, YamlNode? value, Fields fields, string text, SourceLocation location)
    {
        if (target.Text().Split('.', 2) is not [var owner, var member])
        {
            throw target.Error($"'{target.Text()}' is not a node's object, such as valves.0x1018.2");
        }

        var node = new YamlScalar(owner, false, target.Location).OneOf("node", names.Nodes);
        var shape = names.ShapeOf(node.Name);
        var address = shape.FindPin(member) is null
            ? target.Blame(() => ObjectAddress.Parse(member))
            : throw target.Error($"{target.Text()} is a pin, which SDO cannot reach; use '{(value is null ? "expect" : "set")}'");
        fields.Exclude("equals", "abort");
        var abort = fields.IfGiven("abort")?.Abort() ?? AbortCode.None;
        var type = fields["type"]?.OneOf("type", ObjectBytes.Types) ?? shape.Od.Find(address)?.Type;
        if (type is null && abort == AbortCode.None)
        {
            throw target.Error($"{shape.WhyMissing(node.Name, address, member)} (to ask all the same, give 'abort' or 'type')");
        }

        var written = value is null ? null : ObjectBytes.Read(value, type, node, files);
        var expected = fields.IfGiven("equals") is { } equals ? ObjectBytes.Read(equals, type, node, files) : null;
        var transfer = fields["transfer"]?.OneOf("transfer", Transfers);
        if (transfer == SdoTransferKind.Automatic && written is { Length: 0 or > LargestExpedited })
        {
            throw fields.Need("transfer").Error($"an expedited transfer carries 1 to {LargestExpedited} bytes, not {written.Length}");
        }

        var timeout = fields["timeout"]?.Period() ?? DefaultTimeout;
        return new SdoStep(node, address, type, written, expected, abort, transfer ?? SdoTransferKind.Automatic, timeout)
        {
            Text = text,
            Location = location,
        };
    }
}
