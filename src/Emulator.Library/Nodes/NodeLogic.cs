using Canemu.Internals;
using Emulator.Plants.Reading;
using Emulator.Plants.Yaml;

namespace Canemu;

/// <summary>
/// What a <see cref="CanOpenDevice"/> and a <see cref="BusController"/> share: pins, timers and a start. Declare pins and timers in the
/// constructor, and act only when the emulation calls. To stay deterministic, use no wall clock, thread or unseeded random number.
/// </summary>
public abstract class NodeLogic
{
    private readonly List<InputPin> _inputs = [];

    /// <summary>Derive from <see cref="CanOpenDevice"/> or <see cref="BusController"/>, which are what a plant takes.</summary>
    protected NodeLogic() => Shell = new NodeShell(this);

    internal NodeShell Shell { get; }

    /// <summary>The virtual time, while the emulation calls this node.</summary>
    protected TimeSpan Now => Shell.Timers.Now.ToTimeSpan();

    /// <summary>The constructor has ended.</summary>
    internal virtual void Complete()
    {
    }

    internal virtual void Start()
    {
        _inputs.ForEach(input => input.Sample());
        OnStart();
        _inputs.ForEach(input => input.Announce());
    }

    /// <summary>
    /// The firmware starts: after power-on, a power loss, a reset or an exception. The timers have stopped and the outputs are zero,
    /// but the instance is the same, so set here whatever RAM would have lost.
    /// </summary>
    protected virtual void OnStart()
    {
    }

    /// <summary>Declares a pin that the plant drives, as <c>node.name</c>.</summary>
    /// <param name="name">Letters, digits, <c>-</c> and <c>_</c>.</param>
    /// <param name="changed">Given the value after each <see cref="OnStart"/>, and whenever it changes.</param>
    protected InputPin Input(string name, Action<double>? changed = null)
    {
        _inputs.Add(new InputPin(Shell, Shell.Input(Checked(name), ""), changed));
        return _inputs[^1];
    }

    /// <summary>Declares a pin that this node drives, and that the plant reads as <c>node.name</c>.</summary>
    protected OutputPin Output(string name) => new(Shell, Shell.Output(Checked(name), ""));

    /// <summary>Declares a timer, which is not running yet.</summary>
    protected VirtualTimer Timer(Action expired)
    {
        ArgumentNullException.ThrowIfNull(expired);
        Shell.RequireConstructor();
        return new VirtualTimer(Shell, expired);
    }

    private string Checked(string name)
    {
        Shell.RequireConstructor();
        return Shell.FindPin(name) is not null || PlantNames.IsReading(name)
            ? throw new ArgumentException($"The node has a value '{name}' already.", nameof(name))
            : Boundary.Cross(() => PlantNames.Declare(YamlWriter.Scalar(name), "pin"));
    }
}
