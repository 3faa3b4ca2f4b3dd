using Emulator.Can;
using Emulator.CanOpen.Errors;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Runtime;

namespace Emulator.CanOpen.Application;

/// <summary>
/// The application side of a node. Its constructor declares the dictionary, pins, timers and blocks; the
/// <see cref="Runtime.Node"/> built around it then offers the services that the dictionary declares.
/// </summary>
internal abstract class Device
{
    private readonly List<Pin> _pins = [];
    private readonly List<Block> _blocks = [];

    [NotSaved]
    private Node? _node;

    public abstract DeviceInfo Info { get; }

    /// <summary>Where this vendor departs from CiA 301. Read once, when the node is built.</summary>
    public virtual CommunicationPolicy Policy => CommunicationPolicy.Standard;

    /// <summary>Without CANopen a node sends no boot-up and answers nothing, and counts as operational while it runs.</summary>
    public virtual bool SpeaksCanOpen => true;

    public ObjectDictionary Od { get; } = new();

    /// <summary>All of them stop at a power loss or a reset of the node.</summary>
    public Timers Timers { get; } = new();

    public IReadOnlyList<Pin> Pins => _pins;

    public IReadOnlyList<Block> Blocks => _blocks;

    /// <summary>Not there yet in the constructor.</summary>
    public Node Node => _node ?? throw new InvalidOperationException("The device is not part of a node yet.");

    /// <summary>
    /// The <c>adc-frozen</c> fault: conversions repeat their last result. Each input's <see cref="Pin.Changed"/> runs when it
    /// turns.
    /// </summary>
    public bool IsAdcFrozen { get; set; }

    /// <summary>What the LEDs show.</summary>
    public virtual Network.Indicators Leds => Network.Indicators.Standard(Node);

    public Pin? FindPin(string name) => _pins.Find(pin => pin.Name == name);

    public void AttachTo(Node node) => _node = node;

    /// <summary>
    /// Power is gone, or a reset of the node has begun: outputs drop and blocks stop. Until <see cref="OnReset"/>,
    /// no other method is called, nor any pin's <see cref="Pin.Changed"/>.
    /// </summary>
    public virtual void OnPowerOff()
    {
    }

    /// <summary>The application starts afresh, just before the boot-up. The dictionary holds its defaults and what was stored.</summary>
    public virtual void OnReset()
    {
    }

    /// <summary>The NMT state has changed. After each boot-up, <paramref name="previous"/> is booting.</summary>
    public virtual void OnStateChanged(NmtState previous)
    {
    }

    /// <summary>A SYNC has come. Synchronous RPDOs have been applied, and TPDOs are sampled next.</summary>
    public virtual void OnSync()
    {
    }

    /// <summary>An RPDO, counted from 1, has been written to the dictionary.</summary>
    public virtual void OnRpdo(int number)
    {
    }

    /// <summary>Runs before the state change that 1029h asks for. <paramref name="detail"/> is a node ID or a PDO number, or 0.</summary>
    public virtual void OnCommunicationError(CommunicationError error, int detail, bool active)
    {
    }

    /// <summary>A frame that was sent with a request for confirmation is on the bus.</summary>
    public virtual void OnSent(in CanFrame frame)
    {
    }

    /// <summary>What a block returned.</summary>
    public virtual void OnBlockMessage(object message)
    {
    }

    /// <summary>Adds identifiers that the application itself receives. Call <see cref="Node.Relisten"/> when they change.</summary>
    public virtual void Listen(Routes routes)
    {
    }

    protected internal Pin Input(string name, string unit, double initial = 0) => AddPin(new Pin(name, unit, isInput: true, initial));

    protected internal Pin Output(string name, string unit) => AddPin(new Pin(name, unit, isInput: false, 0));

    /// <summary>Gives a block its actor. Reach it only through <see cref="Node.Tell"/>, by the handle returned.</summary>
    protected internal BlockHandle AddBlock(Block block)
    {
        _blocks.Add(block);
        return new BlockHandle(_blocks.Count - 1);
    }

    private Pin AddPin(Pin pin)
    {
        _pins.Add(pin);
        return pin;
    }
}

internal readonly record struct BlockHandle(int Index);
