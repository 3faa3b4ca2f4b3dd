using Emulator.CanOpen;
using Emulator.CanOpen.Application;

namespace Emulator.Devices.Master;

internal sealed class MasterModel : DeviceModel
{
    public override string Name => "master";

    public override string Summary => "NMT master that configures, starts and watches the nodes of its bus";

    public override IReadOnlyList<string> OptionKeys => ["heartbeat", "sync", "sync-counter", "time", "start"];

    public override string? Refuse(NodeId id) => id.IsConfigured ? null : "a master's node ID goes from 1 to 127";

    public override Device Create(DeviceSetup setup) => new MasterDevice(
        new MasterOptions(
            (ushort)Period(setup.Find("heartbeat"), SimTime.FromMilliseconds(1), ushort.MaxValue),
            (uint)Period(setup.Find("sync"), SimTime.FromMicroseconds(1), uint.MaxValue),
            Counter(setup.Find("sync-counter")),
            Flag(setup.Find("time")) ?? false,
            Flag(setup.Find("start")) ?? true),
        setup.Network);

    private static long Period(DeviceOption? option, SimTime unit, long most)
    {
        if (option is null)
        {
            return 0;
        }

        if (!SimTime.TryParse(option.Value, out var period))
        {
            throw new InputException(SimTime.NotADuration(option.Value), option.Location);
        }

        var (count, rest) = Math.DivRem(period.Nanoseconds, unit.Nanoseconds);
        return rest == 0 && count <= most
            ? count
            : throw new InputException($"{option.Key} must be a multiple of {unit}, up to {unit * most}", option.Location);
    }

    private static byte Counter(DeviceOption? option) =>
        option is null ? default
        : Numbers.TryParseInteger(option.Value, out var value) && value >= 2 && value <= 240 ? (byte)value
        : throw new InputException("sync-counter goes from 2 to 240", option.Location);

    private static bool? Flag(DeviceOption? option) => option?.Value.ToLowerInvariant() switch
    {
        null => null,
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => throw new InputException($"{option.Key} is true or false", option.Location),
    };
}

[NotSaved]
internal sealed record MasterOptions(ushort HeartbeatMilliseconds, uint SyncMicroseconds, byte SyncCounter, bool ProducesTime, bool StartsNodes);
