using Emulator.Can;

namespace Emulator.CanOpen;

/// <summary>A CANopen node ID: 1 to 127, or 255 for a node that waits for LSS.</summary>
internal readonly record struct NodeId(byte Value)
{
    public static NodeId Unconfigured => new(255);

    public bool IsConfigured => Value is >= 1 and <= 127;

    /// <summary>This node's identifier for a function code of the predefined connection set, such as 0x580.</summary>
    public CanId On(int functionCode) => CanId.Base(functionCode + Value);

    public override string ToString() => $"{Value}";
}
