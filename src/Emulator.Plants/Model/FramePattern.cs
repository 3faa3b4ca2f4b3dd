using System.IO.Enumeration;
using Emulator.Can;

namespace Emulator.Plants;

/// <summary>A frame in candump's spelling, upper case and without dots, in which <c>?</c> is any digit and <c>*</c> any rest.</summary>
internal sealed record FramePattern(string Text)
{
    public bool Matches(in CanFrame frame) => FileSystemName.MatchesSimpleExpression(Text, frame.ToString(), ignoreCase: false);

    public override string ToString() => Text;
}
