using Emulator.Can;
using Emulator.Can.Bus;
using Emulator.Plants;

namespace Emulator.Simulation.Actors;

internal enum FrameErrand : byte
{
    Transmit,
    TransmitAndConfirm,
    Received,
    Confirmed,

    /// <summary>For a tester that monitors: a frame of another controller, or an error frame.</summary>
    Overheard,

    /// <summary>For a tester that monitors: one of its own frames.</summary>
    Echoed,
}

/// <summary>A frame between the bus and a port. These are pooled: whoever receives one opens it, once.</summary>
internal sealed class FrameMessage
{
    public FrameErrand Errand { get; set; }

    public int Port { get; set; }

    public CanFrame Frame { get; set; }
}

/// <summary>A value that a node or bus has published, or that the world drives. Pooled like <see cref="FrameMessage"/>.</summary>
internal sealed class ValueMessage
{
    public string Name { get; set; } = "";

    public double Value { get; set; }
}

// To the bus.
internal sealed record SetFilter(int Port, Acceptance[] Filter);

internal sealed record ResetController(int Port, BitRate? Rate);

internal sealed record SwitchRate(int Port, BitRate Rate);

internal sealed record RecoverController(int Port);

internal sealed record Monitor(bool IsOn);

/// <summary>To a node or the bus: publish this value now and whenever it changes.</summary>
internal sealed record Track(ValueRef Value);

// Between a node and its blocks.
internal sealed record Freeze(bool IsFrozen);

/// <summary>From a node's actor to itself, after its supervisor has restarted it.</summary>
internal sealed record Watchdog(Exception Cause);
