using Emulator.Can;

namespace Emulator.Traces;

/// <summary>One line of a trace: the time at the end of the frame, the bus's name, and the frame or error frame.</summary>
internal readonly record struct TraceRecord(SimTime Time, string Bus, CanFrame Frame);
