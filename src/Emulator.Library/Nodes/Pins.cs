using Canemu.Internals;
using Emulator.CanOpen.Application;

namespace Canemu;

/// <summary>A pin that the plant drives.</summary>
public sealed class InputPin
{
    private readonly NodeShell _shell;
    private readonly Pin _pin;
    private readonly Action<double>? _changed;

    internal InputPin(NodeShell shell, Pin pin, Action<double>? changed)
    {
        (_shell, _pin, _changed) = (shell, pin, changed);
        pin.Changed = () =>
        {
            if (Sample())
            {
                Announce();
            }
        };
    }

    /// <summary>What the node sees, with the pin's faults. It stands still during <c>adc-frozen</c>.</summary>
    public double Value { get; private set; }

    /// <summary>Returns whether the value has changed.</summary>
    internal bool Sample()
    {
        var previous = Value;
        Value = _shell.IsAdcFrozen ? previous : _pin.Value;
        return !Value.Equals(previous);
    }

    internal void Announce()
    {
        if (_changed is not null)
        {
            _shell.Call(_changed, Value);
        }
    }
}

/// <summary>A pin that its node drives. It drops to zero at a power loss or a reset.</summary>
public sealed class OutputPin
{
    private readonly NodeShell _shell;
    private readonly Pin _pin;

    internal OutputPin(NodeShell shell, Pin pin) => (_shell, _pin) = (shell, pin);

    /// <summary>What the node drives, before the pin's faults.</summary>
    public double Value
    {
        get => _pin.Driven;
        set
        {
            _shell.RequireTurn();
            _pin.Driven = double.IsFinite(value) ? value : throw new ArgumentOutOfRangeException(nameof(value), value, "It must be finite.");
        }
    }
}
