using Emulator.Can;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Errors;
using Emulator.CanOpen.Lss;
using Emulator.CanOpen.Network;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Pdo;
using Emulator.CanOpen.Sdo;
using Emulator.CanOpen.Storage;

namespace Emulator.CanOpen.Runtime;

/// <summary>
/// A device with the CANopen services around it, and their life cycle. Whoever runs a node does so in turns:
/// <see cref="BeginTurn"/>, any inputs, <see cref="EndTurn"/>, and another turn by <see cref="NextDeadline"/>.
/// </summary>
internal sealed class Node : IRestorable
{
    private readonly Routes _routes = new();
    private readonly Outbox _outbox;
    private readonly NodeTimer _boot;

    [NotSaved]
    private readonly Service[] _services;

    [NotSaved]
    private bool _routesAreStale = true;

    public Node(Device device, NodeSettings settings, INodeOutput output)
    {
        (Device, Settings, Output, Policy) = (device, settings, output, device.Policy);
        (Od, Timers) = (device.Od, device.Timers);
        (Id, BitRate) = (settings.Id, settings.BitRate);
        device.AttachTo(this);
        if (settings.Serial is { } serial && Od.Find(0x1018, 4) is { } serialNumber)
        {
            serialNumber.DefaultRaw = serial;
        }

        _outbox = new Outbox(Timers, output, settings.ResponseTime);
        _boot = Timers.Create(FinishBooting);
        _services =
        [
            Storage = new ParameterStore(this),
            Emergencies = new EmergencyProducer(this),
            Errors = new ErrorMonitor(this),
            Nmt = new NmtSlave(this),
            Guarding = new NodeGuarding(this),
            Heartbeat = new HeartbeatProducer(this),
            Heartbeats = new HeartbeatConsumer(this),
            Sdo = new SdoService(this),
            Pdos = new PdoService(this),
            Sync = new SyncService(this),
            Time = new TimeService(this),
        ];
        Lss = new LssSlave(this);
        Storage.Load(IndexRange.All);
    }

    public Device Device { get; }

    public NodeSettings Settings { get; }

    public CommunicationPolicy Policy { get; }

    public INodeOutput Output { get; }

    public ObjectDictionary Od { get; }

    public Timers Timers { get; }

    public ParameterStore Storage { get; }

    public EmergencyProducer Emergencies { get; }

    public ErrorMonitor Errors { get; }

    public NmtSlave Nmt { get; }

    public NodeGuarding Guarding { get; }

    public HeartbeatProducer Heartbeat { get; }

    public HeartbeatConsumer Heartbeats { get; }

    public SdoService Sdo { get; }

    public PdoService Pdos { get; }

    public SyncService Sync { get; }

    public TimeService Time { get; }

    public LssSlave Lss { get; }

    public NodeId Id { get; private set; }

    public BitRate BitRate { get; private set; }

    public NmtState State { get; private set; } = NmtState.Off;

    /// <summary>Whether the firmware has started. An unconfigured node runs, though it stays in the booting state.</summary>
    public bool IsRunning { get; private set; }

    /// <summary>Whether the firmware is busy elsewhere, so that frames in both directions are lost. A reset ends it.</summary>
    public bool IsSuspended { get; set; }

    /// <summary>When power came, or the node was last reset.</summary>
    public SimTime ResetAt { get; private set; }

    /// <summary>Counts each time the dictionary is loaded afresh.</summary>
    public int Resets { get; private set; }

    /// <summary>Whether SDO, SYNC, TIME and EMCY are in service.</summary>
    public bool IsCommunicating => State is NmtState.PreOperational or NmtState.Operational;

    public SimTime Now => Timers.Now;

    public SimTime NextDeadline => Timers.NextDeadline;

    /// <summary>An unpowered node, for looking at the dictionary that it would boot with.</summary>
    public static Node Inspect(Device device, NodeSettings settings) => new(device, settings, new Unconnected());

    public void BeginTurn(SimTime now) => Timers.Now = now;

    /// <summary>Fires the timers that are due, sends the TPDOs that had events, and updates the acceptance filter.</summary>
    public void EndTurn()
    {
        Pdos.Flush();
        _outbox.IsAnswering = false;
        while (Timers.FireNext())
        {
            Pdos.Flush();
        }

        if (_routesAreStale)
        {
            RebuildRoutes();
            Output.Accept(_routes.Filter);
        }
    }

    public void Receive(in CanFrame frame)
    {
        if (IsRunning && !IsSuspended)
        {
            _outbox.IsAnswering = true;
            _routes.Deliver(frame);
        }
    }

    /// <summary>A frame that asked for confirmation is on the bus.</summary>
    public void Sent(in CanFrame frame)
    {
        Sdo.Sent(frame);
        Device.OnSent(frame);
    }

    /// <summary>Queues a frame; after the response time, if a received frame caused it.</summary>
    /// <remarks>During an overrun it asks for confirmation, which gets it the room that the controller keeps in reserve.</remarks>
    public void Send(in CanFrame frame, bool confirm = false) => Queue(frame, confirm || Errors.HasOverrun);

    /// <summary>Queues a PDO, which is what an overrun loses.</summary>
    public void SendProcessData(in CanFrame frame) => Queue(frame, confirm: false);

    public void Tell(BlockHandle block, object message) => Output.Tell(block, message);

    /// <summary>Has every service name its identifiers again, at the end of this turn.</summary>
    public void Relisten() => _routesAreStale = true;

    /// <summary>Powers the node up from off, or restarts it as a watchdog would.</summary>
    public void PowerOn()
    {
        BitRate = Storage.Intact.BitRate ?? Settings.BitRate;
        Lss.PendingId = Storage.Intact.NodeId ?? Settings.Id;
        Reset();
    }

    public void PowerOff()
    {
        StopCommunication();
        Timers.StopAll();
        Output.ResetController(null);
        Errors.OnControllerReset();
        (State, IsRunning, IsSuspended) = (NmtState.Off, false, false);
        Pdos.OnStateChanged(NmtState.Off);
        Device.OnPowerOff();
    }

    /// <summary>NMT reset node: the application and communication start again after the boot time.</summary>
    public void Reset()
    {
        PowerOff();
        (State, ResetAt) = (NmtState.Booting, Now);
        if (Id.IsConfigured || !Device.SpeaksCanOpen || (Id == NodeId.Unconfigured && Device.Info.SupportsLss))
        {
            _boot.Start(Settings.BootTime);
        }
    }

    /// <summary>NMT reset communication: 1000h to 1FFFh are loaded again, and the boot-up follows at once.</summary>
    public void ResetCommunication()
    {
        StopCommunication();
        Reload(IndexRange.Communication);
        StartCommunication();
    }

    /// <summary>Starts the application and communication again at once, without the boot time.</summary>
    public void Restart()
    {
        PowerOff();
        State = NmtState.Booting;
        FinishBooting();
    }

    public void Enter(NmtState state)
    {
        var previous = State;
        if (state == previous)
        {
            return;
        }

        State = state;
        foreach (var service in _services)
        {
            service.OnStateChanged(previous);
        }

        Device.OnStateChanged(previous);
    }

    /// <summary>Moves to another bit rate until the next power-on.</summary>
    public void SwitchBitRate(BitRate rate)
    {
        BitRate = rate;
        Output.SwitchBitRate(rate);
    }

    /// <summary>Holds every frame back for a while.</summary>
    public void FallSilent(SimTime span) => _outbox.SilentUntil = Now + span;

    /// <summary>Drives an input pin from the plant.</summary>
    public void Drive(Pin pin, double value)
    {
        if (pin.Driven != value)
        {
            pin.Driven = value;
            Notify(pin);
        }
    }

    /// <summary>Tells a running device that something about a pin has changed.</summary>
    public void Notify(Pin pin)
    {
        if (IsRunning)
        {
            pin.Changed?.Invoke();
        }
    }

    public void Restored()
    {
        Pdos.Compile();
        RebuildRoutes();
    }

    private void Queue(in CanFrame frame, bool confirm)
    {
        if (!IsSuspended)
        {
            _outbox.Send(frame, confirm);
        }
    }

    private void FinishBooting()
    {
        Output.ResetController(BitRate);
        Reload(IndexRange.All);
        IsRunning = true;
        Device.OnReset();
        StartCommunication();
    }

    private void Reload(IndexRange range)
    {
        Id = Lss.PendingId;
        Storage.Load(range);
        Resets++;
    }

    private void StopCommunication()
    {
        foreach (var service in _services)
        {
            service.Stop();
        }

        Lss.Stop();
        _outbox.Clear();
        Relisten();
    }

    private void StartCommunication()
    {
        Relisten();
        if (!Device.SpeaksCanOpen)
        {
            State = NmtState.Operational;
            return;
        }

        Enter(NmtState.Booting);
        if (!Id.IsConfigured)
        {
            return;
        }

        Send(CanFrame.Of(Id.On(HeartbeatProducer.FunctionCode), 1, 0));
        foreach (var service in _services)
        {
            service.Start();
        }

        Enter(NmtState.PreOperational);
    }

    private void RebuildRoutes()
    {
        _routesAreStale = false;
        _routes.Clear();
        if (IsRunning && !Device.SpeaksCanOpen)
        {
            Device.Listen(_routes);
            return;
        }

        if (IsRunning)
        {
            Lss.Listen(_routes);
        }

        if (State is not (NmtState.Off or NmtState.Booting))
        {
            foreach (var service in _services)
            {
                service.Listen(_routes);
            }

            Device.Listen(_routes);
        }
    }
}
