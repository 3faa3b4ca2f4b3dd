using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Sdo;

namespace Emulator.Plants;

/// <summary>One entry of <c>steps:</c>.</summary>
[NotSaved]
internal abstract record Step
{
    /// <summary>How reports name it, such as <c>expect valves.out1 >= 745 within 1s</c>.</summary>
    public required string Text { get; init; }

    public required SourceLocation Location { get; init; }
}

internal sealed record WaitStep(SimTime Duration) : Step;

internal sealed record SendStep(int Bus, CanFrame Frame) : Step;

/// <summary>To one node, or else to all nodes of <paramref name="Buses"/>.</summary>
internal sealed record NmtStep(NmtCommand Command, NodeSpec? Node, IReadOnlyList<int> Buses) : Step;

/// <summary>A <c>read</c>, or one entry of a <c>write</c>.</summary>
/// <param name="Type">Null when the node's dictionary lacks the object and no <c>type:</c> is given.</param>
/// <param name="Write">The bytes to write; null for a read.</param>
/// <param name="Expected">The bytes of <c>equals:</c>.</param>
internal sealed record SdoStep(
    NodeSpec Node, ObjectAddress Address, DataType? Type, byte[]? Write, byte[]? Expected, AbortCode Abort, SdoTransferKind Transfer, SimTime Timeout)
    : Step;

/// <summary>Configures <paramref name="Node"/>, selected by its identity, or else the unconfigured node that fastscan finds.</summary>
internal sealed record LssStep(int Bus, NodeSpec? Node, NodeId? Id, BitRate? BitRate, bool Store) : Step;

/// <summary>Starts these signals, each in place of whatever drove its target.</summary>
internal sealed record SetStep(IReadOnlyList<SignalSpec> Signals) : Step;

/// <summary>Now when both times are null. With both, it must come true within the one and then stay true for the other.</summary>
internal sealed record ExpectStep(Expression Condition, SimTime? Within, SimTime? For) : Step;

/// <summary><c>expect-frame</c> within a time, or <c>expect-no-frame</c> for a time.</summary>
internal sealed record ExpectFrameStep(int Bus, FramePattern Pattern, SimTime Duration, bool Absent) : Step;

internal sealed record FaultStep(FaultSpec Fault) : Step;

/// <param name="Path">The trace, as a path that opens from the working directory. It is streamed, and not in the bundle.</param>
/// <param name="Ids">Empty for all.</param>
/// <param name="Channel">The <c>channel:</c> key: only the frames of this bus of the trace.</param>
internal sealed record ReplayStep(int Bus, string Path, IReadOnlyList<IdRange> Ids, string? Channel) : Step
{
    /// <summary>The trace itself, where <see cref="Path"/> is a file of another machine.</summary>
    public byte[]? Content { get; init; }
}

/// <param name="Count">Null for <c>forever</c>.</param>
internal sealed record RepeatStep(long? Count, IReadOnlyList<Step> Steps) : Step;
