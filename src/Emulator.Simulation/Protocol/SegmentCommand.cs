using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Lss;
using Emulator.CanOpen.Sdo;
using Emulator.Plants;

namespace Emulator.Simulation.Protocol;

/// <summary>
/// The only way to influence a bus and its nodes from outside. Commands are plain data, and each is carried out in full
/// before the next, so a list of them with their times replays a run exactly.
/// </summary>
internal abstract record SegmentCommand
{
    /// <summary>The ticket of the step under way. Its <see cref="Outcome"/> halts the segment at the end of that instant.</summary>
    public const long StepTicket = 0;
}

/// <summary>Powers the nodes and starts the signals.</summary>
internal sealed record PowerUp : SegmentCommand;

/// <param name="Guest">0 for the tester, or the number that a <see cref="JoinBus"/> gave.</param>
internal sealed record SendFrame(CanFrame Frame, int Guest = 0) : SegmentCommand;

/// <summary>The tester sends an NMT command to a node by its name, or to all.</summary>
internal sealed record SendNmt(NmtCommand Command, string? Node = null) : SegmentCommand;

/// <summary>Gives an outside client a controller of its own. It hears the bus through the recorded frames.</summary>
/// <param name="Guest">Above 0. Joining again changes the controller's settings.</param>
/// <param name="BitRate">Null for the bus's own.</param>
internal sealed record JoinBus(int Guest, BitRate? BitRate = null, bool IsSilent = false) : SegmentCommand;

internal sealed record LeaveBus(int Guest) : SegmentCommand;

/// <summary>An SDO transfer by the tester. Transfers with different nodes run side by side; those with one node, in turn.</summary>
/// <param name="Node">If given, the request goes to whatever ID this node has by then.</param>
internal sealed record BeginSdo(long Ticket, SdoRequest Request, string? Node = null) : SegmentCommand;

internal sealed record BeginLss(long Ticket, LssRequest Request) : SegmentCommand;

/// <summary>Ends the step when a frame matches.</summary>
internal sealed record AwaitFrame(FramePattern Pattern) : SegmentCommand;

/// <summary>Ends the step when a condition over this bus's values is <paramref name="Wanted"/>.</summary>
internal sealed record AwaitCondition(string Condition, bool Wanted) : SegmentCommand;

/// <summary>Ends the step when the tester's queue is empty, or has been stuck for a second.</summary>
internal sealed record AwaitDrain : SegmentCommand;

/// <summary>Withdraws an <see cref="AwaitFrame"/> or an <see cref="AwaitCondition"/>.</summary>
internal sealed record StopAwaiting : SegmentCommand;

/// <param name="Signals">Positions in <see cref="Plant.Signals"/>.</param>
internal sealed record StartSignals(IReadOnlyList<int> Signals) : SegmentCommand;

/// <summary>Holds an input pin, an object or a named signal at a number, in place of whatever drove it.</summary>
internal sealed record HoldValue(string Name, double Value) : SegmentCommand;

/// <summary>From now on, reports a <see cref="Sample"/> of this value whenever it changes, beginning with one now.</summary>
internal sealed record FollowValue(string Name) : SegmentCommand;

/// <param name="Key">Above 0, and unique in the run.</param>
internal sealed record StartFault(long Key, FaultSpec Fault) : SegmentCommand;

internal sealed record EndFault(long Key, FaultSpec Fault) : SegmentCommand;

/// <summary>Types at a node's serial console. From then on, what the console prints is reported.</summary>
internal sealed record TypeAtConsole(string Node, string Text) : SegmentCommand;
