using Emulator.CanOpen.Application;
using Emulator.Devices;

namespace Canemu.Internals;

/// <summary>A user's class as a kind of device that a plant can name.</summary>
internal sealed class OwnModel(string name, Func<NodeLogic> create) : DeviceModel
{
    public override string Name => name;

    public override string Summary => name;

    /// <summary>The first instance made, if this is a model from <see cref="ForOneNode"/>.</summary>
    public NodeLogic? First { get; private set; }

    private bool KeepsFirst { get; init; }

    /// <summary>A copy for one node of one run. The run makes the node's instance first; later ones are only looked at.</summary>
    public OwnModel ForOneNode() => new(name, create) { KeepsFirst = true };

    public override Device Create(DeviceSetup setup)
    {
        var logic = create();
        if (logic is null || logic.Shell.IsBuilt)
        {
            throw new InputException($"the function given for '{name}' must return a new instance each time");
        }

        logic.Complete();
        logic.Shell.IsBuilt = true;
        First ??= KeepsFirst ? logic : null;
        return logic.Shell;
    }
}
