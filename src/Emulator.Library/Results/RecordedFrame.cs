using Canemu.Internals;
using Emulator.Simulation.Protocol;

namespace Canemu;

/// <summary>A frame that has been on a bus.</summary>
public sealed class RecordedFrame
{
    private readonly FrameRecord _record;

    internal RecordedFrame(PlantSpec plant, FrameRecord record) => (Bus, _record) = (plant.Buses[record.Bus].Name, record);

    /// <summary>When it ended, in virtual time.</summary>
    public TimeSpan Time => _record.Time.ToTimeSpan();

    /// <summary>The name of its bus.</summary>
    public string Bus { get; }

    /// <summary>The frame.</summary>
    public Frame Frame => new(_record.Frame);

    /// <summary>A line in the form of a candump log.</summary>
    public override string ToString() => $"({_record.Time.Stamp()}) {Bus} {Frame}";
}
