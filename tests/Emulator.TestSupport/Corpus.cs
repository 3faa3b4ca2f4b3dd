namespace Emulator.TestSupport;

/// <summary>Other people's EDS and trace files, which live outside the project in the folder that CANEMU_CORPUS names.</summary>
internal static class Corpus
{
    public static string? Root { get; } = Environment.GetEnvironmentVariable("CANEMU_CORPUS") is { Length: > 0 } root ? root : null;

    public static string? SkipReason => Root is null ? "CANEMU_CORPUS is not set" : null;

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root!, relative));
}

internal sealed class CorpusFactAttribute : FactAttribute
{
    public CorpusFactAttribute() => Skip = Corpus.SkipReason;
}

internal sealed class CorpusTheoryAttribute : TheoryAttribute
{
    public CorpusTheoryAttribute() => Skip = Corpus.SkipReason;
}
