using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Runtime;

namespace Emulator.Devices;

/// <summary>A kind of device that a plant can name. <see cref="DeviceCatalog"/> finds every one in this assembly.</summary>
[NotSaved]
internal abstract class DeviceModel
{
    /// <summary>The <c>device:</c> of a plant file.</summary>
    public abstract string Name { get; }

    public abstract string Summary { get; }

    /// <summary>The keys that its nodes take beyond the common ones.</summary>
    public virtual IReadOnlyList<string> OptionKeys => [];

    /// <summary>Whether <c>stored</c> may give values to read-only objects, as a DCF may.</summary>
    public virtual bool StoresReadOnlyObjects => false;

    /// <summary>Why <c>stored</c> cannot be used, or null.</summary>
    public virtual string? RefuseStored => null;

    /// <summary>Why the real device cannot have this ID, or null.</summary>
    public virtual string? Refuse(NodeId id) =>
        id.IsConfigured || id == NodeId.Unconfigured ? null : "node IDs go from 1 to 127, or 255 to wait for LSS";

    /// <summary>Why the real device cannot run at this rate, or null.</summary>
    public virtual string? Refuse(BitRate rate) => null;

    /// <summary>What is probably not meant in <c>stored</c>: values that fit their own objects, but not each other.</summary>
    public virtual IEnumerable<string> DoubtStored(NodeSettings settings) => [];

    /// <exception cref="InputException">An option has a bad value.</exception>
    public abstract Device Create(DeviceSetup setup);
}

/// <summary>What a plant file says about one device.</summary>
[NotSaved]
internal sealed record DeviceSetup
{
    /// <summary>The model's own keys. A nested one is flattened, as in <c>sensors.tc1</c>.</summary>
    public IReadOnlyList<DeviceOption> Options { get; init; } = [];

    /// <summary>For a master: the other nodes on its bus.</summary>
    public IReadOnlyList<ManagedNode> Network { get; init; } = [];

    public DeviceOption? Find(string key) => Options.FirstOrDefault(option => option.Key == key);
}

[NotSaved]
internal sealed record DeviceOption(string Key, string Value, SourceLocation? Location = null);

/// <summary>What a master knows of a node.</summary>
/// <param name="Id">The plant's ID; for a node with <c>id: 255</c>, its <c>lss-id</c> if it has one.</param>
/// <param name="Heartbeat">The period it will have once configured; zero for none.</param>
/// <param name="AssignByLss">For a node with an <c>lss-id</c>: the identity by which the master knows it.</param>
[NotSaved]
internal sealed record ManagedNode(
    string Name, NodeId Id, IReadOnlyList<ObjectValue> Configure, SimTime Heartbeat, SimTime BootTime, Identity? AssignByLss = null);
