using Emulator.Can.Bus;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Network;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Runtime;
using Emulator.Plants;
using Emulator.Simulation.Actors;

namespace Emulator.Simulation.Stations;

/// <summary>A node's values as the plant names them: publishes those that are tracked, and drives its pins and objects.</summary>
internal sealed class NodeValues(Node node, Wiring wiring)
{
    [NotSaved]
    private readonly Node _node = node;
    private readonly Wiring _wiring = wiring;

    // A reset loads the dictionary afresh, so what drives an object is kept and applied again.
    private readonly List<DrivenObject> _driven = [];
    private int _resets;
    private bool _hasRefused;

    // The world asks for its values again whenever its actor starts.
    [NotSaved]
    private Probe[] _tracked = [];

    [NotSaved]
    private readonly Dictionary<string, Probe> _targets = [];

    public ControllerStatus Controller { get; set; }

    /// <summary>When a tracked value that the node computes lazily is next due to be published.</summary>
    [NotSaved]
    public SimTime Deadline { get; private set; } = SimTime.Never;

    public double Read(ValueRef value) => Look(ProbeOf(value)).Number;

    /// <summary>Returns the value's pin, if nothing watched it before.</summary>
    public Pin? Track(ValueRef value)
    {
        var probe = ProbeOf(value);
        _tracked = [.. _tracked, probe];
        if (probe.Pin is not { IsWatched: false } pin)
        {
            return null;
        }

        pin.IsWatched = true;
        return pin;
    }

    public void Publish()
    {
        Deadline = SimTime.Never;
        foreach (var probe in _tracked)
        {
            var (value, until) = Look(probe);
            Deadline = SimTime.Min(Deadline, until);
            if (probe.Published?.Equals(value) != true)
            {
                probe.Published = value;
                _wiring.SendValue(_wiring.World, probe.Value.Name, value);
            }
        }
    }

    /// <param name="isFrozen">Whether the node must not notice yet.</param>
    public void Drive(string name, double value, bool isFrozen)
    {
        if (!_targets.TryGetValue(name, out var target))
        {
            _targets[name] = target = ProbeOf(_wiring.Layout.Plant.Names.Resolve(name));
        }

        if (target.Pin is { } pin && isFrozen)
        {
            pin.Driven = value;
        }
        else if (target.Pin is not null)
        {
            _node.Drive(target.Pin, value);
        }
        else if (target.Entry is { } entry)
        {
            var driven = new DrivenObject(entry.Address, entry.Type.FromNumber(value));
            Remember(driven);
            if (!isFrozen)
            {
                Apply(entry, driven.Raw);
            }
        }
    }

    public bool DriveAgainAfterReset()
    {
        if (_resets == _node.Resets)
        {
            return false;
        }

        _resets = _node.Resets;
        DriveAgain();
        return _driven.Count > 0;
    }

    public void DriveAgain()
    {
        foreach (var driven in _driven)
        {
            if (_node.Od.Find(driven.Address) is { } entry)
            {
                Apply(entry, driven.Raw);
            }
        }
    }

    private void Remember(DrivenObject driven)
    {
        for (var i = 0; i < _driven.Count; i++)
        {
            if (_driven[i].Address == driven.Address)
            {
                _driven[i] = driven;
                return;
            }
        }

        _driven.Add(driven);
    }

    private void Apply(Entry entry, ulong raw)
    {
        if (!_node.IsRunning)
        {
            entry.Raw = raw;
        }
        else if (!entry.IsWritable)
        {
            entry.Set(raw);
        }
        else if (entry.Raw != raw && entry.Write(raw) is not AbortCode.None and var refusal && !_hasRefused)
        {
            _hasRefused = true;
            _node.Output.Report(
                $"refused {entry.Type.ToNumber(raw)} from the signal that drives {entry.Address}: {refusal.Describe()}", isFailure: false);
        }
    }

    private Probe ProbeOf(ValueRef value) => new(
        value, value.Kind == ValueKind.Pin
            ? _node.Device.FindPin(value.Pin)
            : null, value.Kind == ValueKind.Object ? _node.Od.Find(value.Address) : null);

    private Glimpse Look(Probe probe) =>
        probe.Entry?.Peek is { } peek && _node.IsRunning ? peek(_wiring.Clock.Now) : new Glimpse(Read(probe), SimTime.Never);

    private double Read(Probe probe) => probe switch
    {
        { Pin: { } pin } => pin.Value,
        { Entry: { } entry } => entry.Number,
        { Value.Kind: ValueKind.State } => (int)_node.State,
        { Value.Kind: ValueKind.Tec } => Controller.Tec,
        { Value.Kind: ValueKind.Rec } => Controller.Rec,
        _ => (int)(probe.Value.Pin == Indicators.RunName ? _node.Device.Leds.Run : _node.Device.Leds.Error),
    };

    private readonly record struct DrivenObject(ObjectAddress Address, ulong Raw);

    private sealed record Probe(ValueRef Value, Pin? Pin, Entry? Entry)
    {
        public double? Published { get; set; }
    }
}
