using Akka.Actor;
using Emulator.Can;
using Emulator.Simulation.Protocol;
using Emulator.Simulation.VirtualTime;

namespace Emulator.Simulation.Actors;

/// <summary>How the parts of one segment reach each other's actors, the clock, and the report of the current window.</summary>
[NotSaved]
internal sealed class Wiring(SegmentLayout layout, SegmentSetup setup, VirtualTimeDispatcher clock)
{
    private readonly Stack<FrameMessage> _frames = new();
    private readonly Stack<ValueMessage> _values = new();

    public SegmentLayout Layout { get; } = layout;

    public SegmentSetup Setup { get; } = setup;

    public VirtualTimeDispatcher Clock { get; } = clock;

    public SegmentReport Report { get; } = new();

    public bool WantsFrames { get; set; }

    /// <summary>Whether a fault has ever started here. From then on, a master that cannot configure a node only warns.</summary>
    public bool HasSeenFault { get; set; }

    public IActorRef Bus { get; set; } = ActorRefs.Nobody;

    public IActorRef World { get; set; } = ActorRefs.Nobody;

    public IActorRef Border { get; set; } = ActorRefs.Nobody;

    /// <summary>By port: the tester, each node, and the border for each end of a bridge.</summary>
    public IActorRef[] Ports { get; } = new IActorRef[layout.PortCount];

    public IActorRef Tester => Ports[SegmentLayout.TesterPort];

    public static void Send(IActorRef to, object message) => to.Tell(message, ActorRefs.NoSender);

    public IActorRef Node(string name) => Ports[Layout.PortOf(name)];

    public void SendFrame(IActorRef to, FrameErrand errand, int port, in CanFrame frame)
    {
        var message = _frames.TryPop(out var spare) ? spare : new FrameMessage();
        (message.Errand, message.Port, message.Frame) = (errand, port, frame);
        Send(to, message);
    }

    public void Transmit(int port, in CanFrame frame, bool confirm) =>
        SendFrame(Bus, confirm ? FrameErrand.TransmitAndConfirm : FrameErrand.Transmit, port, frame);

    public void SendValue(IActorRef to, string name, double value)
    {
        var message = _values.TryPop(out var spare) ? spare : new ValueMessage();
        (message.Name, message.Value) = (name, value);
        Send(to, message);
    }

    public (FrameErrand Errand, int Port, CanFrame Frame) Open(FrameMessage message)
    {
        _frames.Push(message);
        return (message.Errand, message.Port, message.Frame);
    }

    public (string Name, double Value) Open(ValueMessage message)
    {
        _values.Push(message);
        return (message.Name, message.Value);
    }

    public void Note(EventKind kind, string subject, string text)
    {
        Report.Events.Add(new PlantEvent(Clock.Now, kind, Layout.Bus.Index, subject, text));
        Clock.IsHalted |= kind == EventKind.Failure && Setup.HaltsOnFailure;
    }

    public void Violate(Violation violation)
    {
        Report.Violations.Add(violation);
        Clock.IsHalted |= Setup.HaltsOnFailure;
    }

    public void Finish(Outcome outcome)
    {
        Report.Outcomes.Add(outcome);
        Clock.IsHalted |= outcome.Ticket == SegmentCommand.StepTicket;
    }
}
