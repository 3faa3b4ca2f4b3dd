namespace Emulator.Basics;

/// <summary>Bad input. The message is written for the user and needs no stack trace; the exit code is 2.</summary>
internal sealed class InputException(string cause, SourceLocation? location = null)
    : Exception(location is null ? cause : $"{location}: {cause}")
{
    public string Cause { get; } = cause;

    public SourceLocation? Location { get; } = location;
}
