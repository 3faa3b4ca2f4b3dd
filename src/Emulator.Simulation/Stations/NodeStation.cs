using Akka.Actor;
using Emulator.Can;
using Emulator.Can.Bus;
using Emulator.CanOpen;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Errors;
using Emulator.CanOpen.Runtime;
using Emulator.Devices;
using Emulator.Plants;
using Emulator.Simulation.Actors;
using Emulator.Simulation.Protocol;

namespace Emulator.Simulation.Stations;

/// <summary>A node actor's state: the node, and what the plant does to it and sees of it.</summary>
internal sealed class NodeStation : INodeOutput
{
    /// <summary>After this many exceptions the watchdog gives up, and the node stands still.</summary>
    private const int MostCrashes = 10;

    private readonly Wiring _wiring;
    private readonly Node _node;
    private readonly NodeFaults _faults;
    private readonly NodeValues _values;
    private NmtState _reportedState = NmtState.Off;
    private bool _isPowered;
    private bool _hasConsoleUser;
    private int _crashes;

    public NodeStation(NodeSpec spec, Wiring wiring)
    {
        (_wiring, Name, Port) = (wiring, spec.Name, wiring.Layout.PortOf(spec.Name));
        _node = new Node(spec.Model.Create(spec.Setup), spec.Settings, this);
        if (wiring.Setup.Nvm.TryGetValue(Name, out var image))
        {
            _node.Storage.Image = image;
        }

        _faults = new NodeFaults(_node, wiring);
        _values = new NodeValues(_node, wiring);
        BlockActors = new IActorRef?[Blocks.Count];
    }

    public string Name { get; }

    public int Port { get; }

    public NodeId Id => _node.Id;

    public IReadOnlyList<Block> Blocks => _node.Device.Blocks;

    [NotSaved]
    public IActorRef?[] BlockActors { get; }

    /// <summary>Whether its processor stands still. The CAN controller goes on acknowledging.</summary>
    public bool IsFrozen { get; private set; }

    public SimTime Deadline => SimTime.Min(IsFrozen ? SimTime.Never : _node.NextDeadline, SimTime.Min(_faults.Deadline, _values.Deadline));

    public void BeginTurn(SimTime now) => _node.BeginTurn(now);

    public void EndTurn()
    {
        if (_faults.Deadline <= _node.Now)
        {
            _faults.DrawNoise(Notify);
        }

        if (!IsFrozen)
        {
            _node.EndTurn();
            if (_values.DriveAgainAfterReset())
            {
                _node.EndTurn();
            }
        }

        if (_reportedState != _node.State)
        {
            _reportedState = _node.State;
            _wiring.Note(EventKind.NodeState, Name, _reportedState.Name());
        }

        if (_hasConsoleUser && _node.Device is ISerialConsole console && console.TakeOutput() is { Length: > 0 } text)
        {
            _wiring.Note(EventKind.Console, Name, text);
        }

        _values.Publish();
    }

    public void PowerUp() => ApplyFaults();

    public void Hear(FrameErrand errand, in CanFrame frame)
    {
        if (IsFrozen)
        {
            return;
        }

        if (errand == FrameErrand.Confirmed)
        {
            _node.Sent(frame);
        }
        else if (!_faults.Drops(frame))
        {
            _node.Receive(frame);
        }
    }

    public void HearBlock(object message)
    {
        if (_node.IsRunning)
        {
            _node.Device.OnBlockMessage(message);
        }
    }

    public void SetStatus(ControllerStatus status)
    {
        if (status.State != _values.Controller.State)
        {
            _wiring.Note(EventKind.ControllerState, Name, status.State.Name());
        }

        _values.Controller = status;
        TellStatus();
    }

    public void Drive(string name, double value) => _values.Drive(name, value, IsFrozen);

    public void Track(ValueRef value)
    {
        if (_values.Track(value) is { } newlyWatched)
        {
            Notify(newlyWatched);
        }
    }

    public double Read(ValueRef value) => _values.Read(value);

    public void StartFault(StartFault start)
    {
        _faults.Start(start, Notify);
        ApplyFaults();
    }

    public void EndFault(long key)
    {
        _faults.End(key, Notify);
        ApplyFaults();
    }

    public void Type(string text)
    {
        _hasConsoleUser = true;
        if (_node.IsRunning && !IsFrozen && _node.Device is ISerialConsole console)
        {
            console.Type(text);
        }
    }

    /// <summary>The node or one of its blocks has thrown: fails the run, and resets the node as a watchdog would.</summary>
    public void Recover(Exception cause)
    {
        if (++_crashes > MostCrashes)
        {
            Freeze(true);
            return;
        }

        _wiring.Note(EventKind.Failure, Name, $"threw {cause.GetType().Name}: {cause.Message}");
        if (_isPowered)
        {
            _node.PowerOn();
        }
    }

    public NodeSnapshot Snapshot() => new(Name, _node.Id, _node.State, _values.Controller, _node.Device.Leds);

    void INodeOutput.Transmit(in CanFrame frame, bool confirm)
    {
        if (!_faults.Drops(frame))
        {
            _wiring.Transmit(Port, frame, confirm);
        }
        else if (confirm)
        {
            _wiring.SendFrame(_wiring.Ports[Port], FrameErrand.Confirmed, Port, frame);
        }
    }

    void INodeOutput.Accept(Acceptance[] filter) => Wiring.Send(_wiring.Bus, new SetFilter(Port, filter));

    void INodeOutput.ResetController(BitRate? rate) => Wiring.Send(_wiring.Bus, new ResetController(Port, rate));

    void INodeOutput.SwitchBitRate(BitRate rate) => Wiring.Send(_wiring.Bus, new SwitchRate(Port, rate));

    void INodeOutput.Recover() => Wiring.Send(_wiring.Bus, new RecoverController(Port));

    void INodeOutput.Tell(BlockHandle block, object message) => Wiring.Send(BlockActors[block.Index] ?? ActorRefs.Nobody, message);

    void INodeOutput.Persist() => _wiring.Report.NvmWrites.Add(new NvmWrite(_node.Now, Name, _node.Storage.Image));

    void INodeOutput.Report(string text, bool isFailure) =>
        _wiring.Note(isFailure && !_wiring.HasSeenFault ? EventKind.Failure : EventKind.Warning, Name, text);

    private void Notify(Pin pin)
    {
        if (!IsFrozen)
        {
            _node.Notify(pin);
        }
    }

    private void TellStatus()
    {
        if (_node.IsRunning && !IsFrozen)
        {
            var status = _values.Controller;
            if (status.State != _node.Errors.Controller)
            {
                _node.Errors.OnControllerState(status.State);
            }

            _node.Errors.Set(CommunicationError.Overrun, 0, status.Overrun);
        }
    }

    private void ApplyFaults()
    {
        if (_isPowered == _faults.Has(FaultKind.PowerLoss))
        {
            _isPowered = !_isPowered;
            (_isPowered ? (Action)_node.PowerOn : _node.PowerOff)();
        }

        Freeze(_crashes > MostCrashes || (_isPowered && _faults.Has(FaultKind.Hang)));
    }

    private void Freeze(bool isFrozen)
    {
        if (IsFrozen == isFrozen)
        {
            return;
        }

        IsFrozen = isFrozen;
        foreach (var block in BlockActors)
        {
            Wiring.Send(block ?? ActorRefs.Nobody, new Freeze(isFrozen));
        }

        if (!isFrozen)
        {
            // It goes on where it stopped, and finds the world changed.
            TellStatus();
            _values.DriveAgain();
            foreach (var pin in _node.Device.Pins)
            {
                _node.Notify(pin);
            }
        }
    }
}
