using Emulator.Can;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Runtime;
using Emulator.Plants;
using Emulator.Simulation.Actors;
using Emulator.Simulation.Protocol;

namespace Emulator.Simulation.Stations;

/// <summary>The faults at work on one node and its pins. Their joint effect is worked out afresh whenever one starts or ends.</summary>
internal sealed class NodeFaults(Node node, Wiring wiring)
{
    private static readonly SimTime NoisePeriod = SimTime.FromMilliseconds(10);

    [NotSaved]
    private readonly Node _node = node;
    private readonly Wiring _wiring = wiring;
    private readonly List<Active> _active = [];

    /// <summary>When noise is next drawn.</summary>
    public SimTime Deadline { get; private set; } = SimTime.Never;

    public bool Has(FaultKind kind) => _active.Exists(active => active.Fault.Kind == kind);

    /// <param name="notify">Told of each pin that the change concerns.</param>
    public void Start(StartFault start, Action<Pin> notify)
    {
        var fault = start.Fault;
        var active = new Active(start.Key, fault, BusFaults.StreamOf(fault, _wiring));
        _active.Add(active);
        if (fault.Kind == FaultKind.Stuck)
        {
            active.Level = fault.Amount ?? PinOf(fault).Value;
        }
        else if (fault.Kind is FaultKind.Offset or FaultKind.Noise)
        {
            active.Level = fault.Amount.GetValueOrDefault() * (fault.Kind == FaultKind.Noise ? active.Random.Normal() : 1);
        }

        Apply(fault, notify);
    }

    public void End(long key, Action<Pin> notify)
    {
        if (_active.Find(active => active.Key == key) is { } ended)
        {
            _active.Remove(ended);
            Apply(ended.Fault, notify);
        }
    }

    public void DrawNoise(Action<Pin> notify)
    {
        foreach (var active in _active)
        {
            if (active.Fault.Kind == FaultKind.Noise)
            {
                active.Level = active.Fault.Amount.GetValueOrDefault() * active.Random.Normal();
                ApplyToPin(active.Fault, notify);
            }
        }

        Deadline = _node.Now.NextMultipleOf(NoisePeriod);
    }

    /// <summary>Whether a frame is lost on its way into or out of the node.</summary>
    public bool Drops(in CanFrame frame)
    {
        var drops = false;
        for (var i = 0; i < _active.Count; i++)
        {
            var fault = _active[i].Fault;
            drops |= fault.Kind == FaultKind.DropFrames && (fault.Id ?? frame.Id) == frame.Id && _active[i].Random.Fraction() < fault.Rate;
        }

        return drops;
    }

    private IEnumerable<FaultSpec> All(FaultKind kind) => _active.Select(active => active.Fault).Where(fault => fault.Kind == kind);

    private Pin PinOf(FaultSpec fault) => _node.Device.FindPin(fault.Pin) ?? throw new InvalidOperationException($"{fault.Target} is no pin");

    private void Apply(FaultSpec changed, Action<Pin> notify)
    {
        // Drifts add up, but a clock that stood still would hang the timers.
        _node.Timers.DriftPpm = Math.Max(All(FaultKind.ClockDrift).Sum(fault => fault.Amount.GetValueOrDefault()), -999_000);
        _node.Sdo.Delay = All(FaultKind.SdoDelay).Aggregate(SimTime.Zero, (sum, fault) => sum + fault.Delay);
        _node.Sdo.ForcedAbort = All(FaultKind.SdoAbort).LastOrDefault()?.Code ?? default;
        _node.Storage.IsCorrupt = Has(FaultKind.NvmCorrupt);
        Deadline = Has(FaultKind.Noise) ? _node.Now.NextMultipleOf(NoisePeriod) : SimTime.Never;
        if (_node.Device.IsAdcFrozen != Has(FaultKind.AdcFrozen))
        {
            _node.Device.IsAdcFrozen = !_node.Device.IsAdcFrozen;
            _node.Device.Pins.Where(pin => pin.IsInput).ToList().ForEach(notify);
        }

        if (changed.Pin.Length > 0)
        {
            ApplyToPin(changed, notify);
        }
    }

    private void ApplyToPin(FaultSpec changed, Action<Pin> notify)
    {
        var joint = default(PinFaults);
        foreach (var active in _active)
        {
            joint = active.Fault.Pin != changed.Pin ? joint : active.Fault.Kind switch
            {
                FaultKind.OpenCircuit => joint with { Open = true },
                FaultKind.ShortCircuit => joint with { Shorted = true },
                FaultKind.Stuck => joint with { StuckAt = active.Level },
                _ => joint with { Offset = joint.Offset + active.Level },
            };
        }

        var pin = PinOf(changed);
        pin.Faults = joint;
        notify(pin);
    }

    private sealed class Active(long key, FaultSpec fault, RandomStream random)
    {
        private RandomStream _random = random;

        public long Key { get; } = key;

        public FaultSpec Fault { get; } = fault;

        public ref RandomStream Random => ref _random;

        /// <summary>Where a pin is stuck, or what is added to it.</summary>
        public double Level { get; set; }
    }
}
