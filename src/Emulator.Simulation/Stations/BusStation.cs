using Emulator.Can;
using Emulator.Can.Bus;
using Emulator.Simulation.Actors;
using Emulator.Simulation.Protocol;

namespace Emulator.Simulation.Stations;

/// <summary>The bus actor's state: the bus, who is on which port, and the record of what went over it.</summary>
internal sealed class BusStation : IBusOutput
{
    public const int NodeQueue = 32;
    public const int GuestQueue = 65_536;
    public const int TesterQueue = 1_000_000;

    private static readonly SimTime DrainPatience = SimTime.FromSeconds(1);

    private readonly Wiring _wiring;
    private readonly BusLog _log = new();
    private readonly LoadMeter _load = new();
    private readonly SparePorts _guests;
    private SimTime _drainGivesUpAt = SimTime.Never;

    [NotSaved]
    private string? _loadName;

    [NotSaved]
    private SimTime _loadDueAt = SimTime.Never;

    public BusStation(Wiring wiring)
    {
        _wiring = wiring;
        var (plant, spec) = (wiring.Layout.Plant, wiring.Layout.Bus);
        Bus = new CanBus(spec.BitRate, this);
        Bus.Reset(Bus.Attach(new ControllerKind(TesterQueue, RecoversAlone: true, spec.SilentTester)), spec.BitRate);
        foreach (var _ in wiring.Layout.Nodes)
        {
            Bus.Attach(new ControllerKind(NodeQueue));
        }

        foreach (var bridge in wiring.Layout.Bridges.Select(index => plant.Bridges[index]))
        {
            var port = Bus.Attach(new ControllerKind(bridge.Queue, RecoversAlone: true));
            Bus.Reset(port, spec.BitRate);
            Bus.Accept(port, bridge.From == spec.Index ? [.. bridge.Ids.Select(range => new Acceptance(range.First.Key, range.Last.Key))] : []);
        }

        _guests = new SparePorts(Bus);
        Faults = new BusFaults(Bus, wiring);
    }

    public CanBus Bus { get; }

    public BusFaults Faults { get; }

    /// <summary>Whether the tester hears every frame.</summary>
    public bool IsMonitored { get; set; }

    public SimTime Deadline => SimTime.Min(Bus.Deadline, SimTime.Min(_drainGivesUpAt, _loadDueAt));

    public double RecentLoad => _load.Percent(_wiring.Clock.Now, Bus.BusySince);

    public void Send(SendFrame send)
    {
        if ((send.Guest == 0 ? SegmentLayout.TesterPort : _guests.PortOf(send.Guest)) is { } port)
        {
            Bus.Transmit(port, send.Frame);
        }
    }

    public void Join(JoinBus join) =>
        _guests.Take(join.Guest, join.BitRate ?? _wiring.Layout.Bus.BitRate, new ControllerKind(GuestQueue, RecoversAlone: true, join.IsSilent));

    public void Leave(int guest) => _guests.Release(guest);

    public void AwaitDrain() => _drainGivesUpAt = Bus.Now + DrainPatience;

    public void TrackLoad(string name) => (_loadName, _loadDueAt) = (name, Bus.Now);

    public void EndTurn()
    {
        if (_drainGivesUpAt != SimTime.Never && (_drainGivesUpAt <= Bus.Now || Bus.Controllers[SegmentLayout.TesterPort].Queue.Count == 0))
        {
            _drainGivesUpAt = SimTime.Never;
            _wiring.Finish(new Outcome(Bus.Now, SegmentCommand.StepTicket));
        }

        if (_loadDueAt <= Bus.Now && _loadName is not null)
        {
            _loadDueAt = Bus.Now.NextMultipleOf(LoadMeter.Period);
            _wiring.SendValue(_wiring.World, _loadName, RecentLoad);
        }
    }

    public FrameRecord[] Recent() => _log.Recent(_wiring.Layout.Bus.Index);

    public BusSnapshot Snapshot()
    {
        var layout = _wiring.Layout;
        Overflow Of(string name, int port) => new(name, Bus.Controllers[port].Queue.Count, Bus.Controllers[port].Overflows);
        return new BusSnapshot(layout.Bus.Name, _log.Frames, _log.ErrorFrames, _load.Total, RecentLoad, _log.Digest)
        {
            Ids = _log.Statistics(),
            Bridges =
            [
                .. layout.Bridges.Select((index, at) => (Bridge: layout.Plant.Bridges[index], Port: layout.FirstBridgePort + at))
                    .Where(end => end.Bridge.To == layout.Bus.Index).Select(end => Of(end.Bridge.Name, end.Port)),
            ],
            Guests = [.. _guests.Taken.Select(guest => Of($"{guest.Key}", guest.Port))],
        };
    }

    void IBusOutput.Deliver(int port, in CanFrame frame) => _wiring.SendFrame(_wiring.Ports[port], FrameErrand.Received, port, frame);

    void IBusOutput.Confirm(int port, in CanFrame frame) => _wiring.SendFrame(_wiring.Ports[port], FrameErrand.Confirmed, port, frame);

    void IBusOutput.StatusChanged(int port, ControllerStatus status)
    {
        if (port == SegmentLayout.TesterPort && status.Overrun && Bus.Controllers[port].Queue.Count == TesterQueue)
        {
            _wiring.Note(EventKind.Failure, "tester", $"more than {TesterQueue:N0} frames wait to be sent: add a wait between the sends");
        }
        else if (port >= SegmentLayout.FirstNodePort && port < _wiring.Layout.FirstBridgePort)
        {
            Wiring.Send(_wiring.Ports[port], status);
        }
    }

    void IBusOutput.Record(in Transmission transmission)
    {
        var (now, frame, isTesters) = (Bus.Now, transmission.Frame, transmission.Sender == SegmentLayout.TesterPort);
        _log.Add(now, frame, now - transmission.QueuedAt);
        _load.Add(transmission.StartedAt, now);
        if (_wiring.WantsFrames)
        {
            var guest = transmission.Sender >= _wiring.Ports.Length ? (int)_guests.KeyOf(transmission.Sender) : 0;
            _wiring.Report.Frames.Add(new FrameRecord(now, frame, _wiring.Layout.Bus.Index, guest));
        }

        if (IsMonitored)
        {
            _wiring.SendFrame(_wiring.Tester, isTesters ? FrameErrand.Echoed : FrameErrand.Overheard, SegmentLayout.TesterPort, frame);
        }

        if (isTesters && _drainGivesUpAt != SimTime.Never)
        {
            AwaitDrain();
        }
    }
}
