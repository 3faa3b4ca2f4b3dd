using Canemu.Internals;
using Emulator.Simulation.Running;

namespace Canemu;

/// <summary>The first time that a check failed.</summary>
public sealed class CheckFailure
{
    private readonly Failure _failure;

    internal CheckFailure(Failure failure) => _failure = failure;

    /// <summary>The check's name, or else its text.</summary>
    public string Check => _failure.Check;

    /// <summary>When it failed, in virtual time.</summary>
    public TimeSpan Time => _failure.Time.ToTimeSpan();

    /// <summary>What was found in place of what was expected.</summary>
    public string Detail => _failure.Detail;

    /// <summary>All of it on one line, with its place in the plant's files.</summary>
    public override string ToString() =>
        $"{(_failure.Location is { File.Length: > 0 } location ? $"{location}: " : "")}'{Check}' failed at {_failure.Time.Stamp()} s: {Detail}";
}
