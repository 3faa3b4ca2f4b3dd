using Emulator.Simulation.Running;

namespace Canemu;

/// <summary>A plant has a mistake, or a name or a text does not fit it. The message says where, and suggests the nearest valid name.</summary>
public sealed class PlantException : Exception
{
    internal PlantException(string message)
        : base(message)
    {
    }
}

/// <summary>Something expected of the plant did not hold. If a class of yours threw, that is the inner exception.</summary>
public sealed class CheckFailedException : Exception
{
    private const int FramesShown = 10;

    internal CheckFailedException(PlantSpec plant, Failure failure, Exception? cause)
        : base(string.Join(Environment.NewLine, Lines(plant, failure)), cause) => Failure = new CheckFailure(failure);

    /// <summary>What failed.</summary>
    public CheckFailure Failure { get; }

    private static IEnumerable<string> Lines(PlantSpec plant, Failure failure) =>
        [$"{new CheckFailure(failure)}", .. failure.Frames.TakeLast(FramesShown).Select(record => $"  {new RecordedFrame(plant, record)}")];
}

/// <summary>An SDO transfer was aborted.</summary>
public sealed class SdoAbortException : Exception
{
    internal SdoAbortException(string message, uint code)
        : base(message) => Code = code;

    /// <summary>The abort code of CiA 301; 0x05040000 if the node did not answer.</summary>
    public uint Code { get; }
}
