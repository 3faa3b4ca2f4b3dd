using Emulator.Can;
using Emulator.CanOpen.Objects;
using Emulator.Devices.Generic;
using Emulator.Devices.Master;
using Emulator.Plants.Yaml;

namespace Emulator.Plants.Reading;

/// <summary>Reads a node's <c>stored</c> and <c>configure</c>, and checks them against its dictionary.</summary>
internal sealed class ParameterReader(NodeSpec node, DeviceShape shape, PlantFiles files)
{
    private static readonly ObjectAddress SerialNumber = new(0x1018, 4);

    public NodeSpec Read(Fields fields)
    {
        var given = fields["stored"].OrderedPairs("'stored'");
        if (given.Count > 0 && node.Model.RefuseStored is { } reason)
        {
            throw given[0].Key.Error($"{node.Name} cannot have 'stored' values: {reason}");
        }

        List<ObjectValue> stored = [.. Commissioned(), .. given.Select(pair => ValueOf(pair, isStored: true))];
        List<ObjectValue> configure = [.. fields["configure"].OrderedPairs("'configure'").Select(pair => ValueOf(pair, isStored: false))];

        // Nobody configures a master, so it starts with those values in place.
        return node.Model is MasterModel
            ? node with { Settings = node.Settings with { Stored = [.. stored, .. configure] } }
            : node with { Settings = node.Settings with { Stored = stored }, Configure = configure };
    }

    private static string Show(Entry entry, ulong raw) => ValueText.Format(entry.Type, CanFrame.Unpack(raw, entry.Type.Bytes()));

    private IEnumerable<ObjectValue> Commissioned() => node.Model is not EdsModel model ? [] : model.Document.ParameterValues(node.FinalId)
        .Where(value => value.Key != SerialNumber || node.Settings.Serial is null)
        .Select(value => new ObjectValue(value.Key, value.Value));

    private ObjectValue ValueOf(YamlPair pair, bool isStored)
    {
        var address = pair.Key.Blame(() => ObjectAddress.Parse(pair.Name));
        var entry = shape.Od.Find(address) ?? throw pair.Key.Error(shape.WhyMissing(node.Name, address, pair.Name));
        var name = $"{node.Name}.{address} ({shape.Od.NameOf(address)})";
        if (!entry.IsWritable && !(isStored && node.Model.StoresReadOnlyObjects))
        {
            throw pair.Key.Error($"{name} is read-only");
        }

        if (isStored && entry.Command is not null)
        {
            throw pair.Key.Error($"{name} is a command, which NVM does not hold; write it with 'configure'");
        }

        var bytes = ObjectBytes.Read(pair.Value, entry.Type, node, files);
        if (entry.CheckLength(bytes.Length) != AbortCode.None)
        {
            throw pair.Value.Error($"{name} takes {entry.Type.Bytes()} bytes, not {bytes.Length}");
        }

        var raw = entry.Type.IsNumber() ? CanFrame.Pack(bytes) : (ulong?)null;
        return (raw is null ? AbortCode.None : entry.CheckLimits(raw.Value)) switch
        {
            AbortCode.None => new ObjectValue(address, bytes),
            _ when entry.Choices is { } choices =>
                throw pair.Value.Error($"{name} takes only {string.Join(", ", choices.Select(choice => Show(entry, choice)))}"),
            AbortCode.TooLow => throw pair.Value.Error($"{name} takes no less than {Show(entry, entry.LowLimit.GetValueOrDefault())}"),
            _ => throw pair.Value.Error($"{name} takes no more than {Show(entry, entry.HighLimit ?? 1)}"),
        };
    }
}
