namespace Emulator.Basics;

/// <summary>The run itself broke: a store, disk or host failed. The message is for the user; the exit code is 3.</summary>
internal sealed class RunBrokenException(string message, Exception? cause = null) : Exception(message, cause);
