using Emulator.Can;
using Emulator.CanOpen.Errors;
using Emulator.CanOpen.Runtime;

namespace Emulator.CanOpen.Network;

/// <summary>The indicator states of CiA 303-3.</summary>
internal enum LedState
{
    Dark = 0,
    On = 1,
    Flickering = 10,
    Blinking = 11,
    SingleFlash = 12,
    DoubleFlash = 13,
    TripleFlash = 14,
    QuadrupleFlash = 15,
}

/// <summary>What the green run LED and the red error LED show.</summary>
internal readonly record struct Indicators(LedState Run, LedState Error)
{
    public const string RunName = "run-led";
    public const string ErrorName = "error-led";

    /// <summary>The names by which plants and reports know the states.</summary>
    public static IReadOnlyDictionary<string, LedState> Names { get; } = new OrderedDictionary<string, LedState>
    {
        ["off"] = LedState.Dark,
        ["on"] = LedState.On,
        ["flickering"] = LedState.Flickering,
        ["blinking"] = LedState.Blinking,
        ["single-flash"] = LedState.SingleFlash,
        ["double-flash"] = LedState.DoubleFlash,
        ["triple-flash"] = LedState.TripleFlash,
        ["quadruple-flash"] = LedState.QuadrupleFlash,
    };

    /// <summary>The indications of CiA 303-3. The most serious error wins.</summary>
    public static Indicators Standard(Node node)
    {
        if (!node.IsRunning)
        {
            return default;
        }

        var inLss = node.Lss.IsConfiguring || !node.Id.IsConfigured;
        var run = node.State switch
        {
            _ when inLss => LedState.Flickering,
            NmtState.Operational => LedState.On,
            NmtState.Stopped => LedState.SingleFlash,
            _ => LedState.Blinking,
        };
        var error = node.Errors switch
        {
            { Controller: ErrorState.BusOff } => LedState.On,
            var errors when errors.IsActive(CommunicationError.RpdoTimeout) => LedState.QuadrupleFlash,
            var errors when errors.IsActive(CommunicationError.Heartbeat) || errors.IsActive(CommunicationError.LifeGuarding) =>
                LedState.DoubleFlash,
            { Controller: not ErrorState.Active } => LedState.SingleFlash,
            _ when inLss => LedState.Flickering,
            _ => LedState.Dark,
        };
        return new Indicators(run, error);
    }
}
