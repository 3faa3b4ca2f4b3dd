namespace Emulator.Basics;

/// <summary>Something odd in a user's file whose meaning was still clear enough to go on.</summary>
internal sealed record Warning(SourceLocation Location, string Message)
{
    public override string ToString() => $"{Location}: warning: {Message}";
}
