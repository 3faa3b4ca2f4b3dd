using Emulator.CanOpen;
using Emulator.CanOpen.Lss;
using Emulator.CanOpen.Runtime;
using Emulator.CanOpen.Sdo;
using Emulator.Plants;
using Emulator.Simulation.Protocol;
using Emulator.Simulation.Running;

namespace Emulator.Simulation.Steps;

/// <summary>What each kind of step does, phase by phase.</summary>
internal sealed class StepActions(Exchange exchange, FaultSchedule faults, CrossJudge judge) : IDisposable
{
    private readonly Exchange _exchange = exchange;
    private readonly Expectation _expectation = new(exchange, judge);
    private readonly Replay _replay = new();

    [NotSaved]
    private readonly FaultSchedule _faults = faults;

    /// <summary>The buses on which the tester may have frames queued.</summary>
    private readonly SortedSet<int> _sentOn = [];

    public List<PlantEvent> Warnings { get; } = [];

    private SimTime Now => _exchange.Now;

    public static bool IsCheck(Step step) => step is ExpectStep or ExpectFrameStep or SdoStep or LssStep;

    /// <summary>The bus whose frames explain a failure of the step.</summary>
    public static int BusOf(Step step) => step switch
    {
        ExpectStep { Condition.Inputs: [var first, ..] } => first.Bus,
        ExpectFrameStep expect => expect.Bus,
        SdoStep transfer => transfer.Node.Bus,
        LssStep lss => lss.Bus,
        _ => 0,
    };

    /// <param name="phase">0 to begin.</param>
    /// <param name="outcome">What ended its wait; null if time did.</param>
    public Progress Continue(Step step, int phase, Outcome? outcome) => (step, phase) switch
    {
        (WaitStep wait, 0) => Progress.Sleeps(Now + wait.Duration),
        (ExpectStep expect, _) => _expectation.Continue(expect, phase, outcome),
        (ExpectFrameStep expect, 0) => Await(expect.Bus, new AwaitFrame(expect.Pattern), Now + expect.Duration),
        (ExpectFrameStep expect, _) => JudgeFrame(expect, outcome),
        (SdoStep transfer, 0) => Await(transfer.Node.Bus, Request(transfer), SimTime.Never),
        (SdoStep transfer, _) =>
            outcome?.Sdo is { } result && SdoCheck.Problem(transfer, result) is { } problem ? Progress.Failed(problem) : Progress.Done,
        (LssStep lss, 0) => Await(lss.Bus, Request(lss), SimTime.Never),
        (LssStep lss, 1) => outcome?.Lss?.Problem is { } problem ? Progress.Failed(problem) : Drain(lss.Bus, phase: 2),
        (LssStep { Id: not null, Node: { } node }, 2) => ApplyNewId(node),
        (LssStep lss, 3) => StopAwaiting(lss.Bus),
        (ReplayStep replay, 0 or 1) => ContinueReplay(replay, isNew: phase == 0),
        (_, 0) => DoAtOnce(step),
        _ => Progress.Done,
    };

    /// <summary>Waits for the tester's queue on the next bus that may still have one; null when none is left.</summary>
    public Wait? DrainNext() => _sentOn.Count == 0 ? null : Drain(_sentOn.Min, phase: 1).Wait;

    public void Dispose() => _replay.Dispose();

    private static BeginSdo Request(SdoStep step) =>
        new(SegmentCommand.StepTicket, new SdoRequest(step.Node.Settings.Id, step.Address, step.Write, step.Transfer, step.Timeout), step.Node.Name);

    private BeginLss Request(LssStep step)
    {
        var identity = step.Node is { } node ? Identity.Of(Node.Inspect(node.Model.Create(node.Setup), node.Settings).Od) : (Identity?)null;
        var patience = LssMaster.PatienceAt(_exchange.Plant.Buses[step.Bus].BitRate);
        return new BeginLss(SegmentCommand.StepTicket, new LssRequest(identity, step.Id, step.BitRate, step.Store, patience));
    }

    private Progress DoAtOnce(Step step)
    {
        switch (step)
        {
            case SendStep send: Send(send.Bus, new SendFrame(send.Frame)); break;
            case NmtStep { Node: { } node } nmt: Send(node.Bus, new SendNmt(nmt.Command, node.Name)); break;
            case NmtStep nmt: nmt.Buses.ToList().ForEach(bus => Send(bus, new SendNmt(nmt.Command))); break;
            case FaultStep fault:
                _faults.Add(fault.Fault);
                _faults.Apply();
                break;
            case SetStep set:
                foreach (var signals in set.Signals.GroupBy(signal => signal.Target.Bus, signal => signal.Index))
                {
                    _exchange.Post(signals.Key, new StartSignals([.. signals]));
                }

                break;
        }

        return Progress.Done;
    }

    private Progress JudgeFrame(ExpectFrameStep expect, Outcome? outcome)
    {
        if (outcome is not null)
        {
            return expect.Absent ? Progress.Failed($"{outcome.Frame} came") : Progress.Done;
        }

        _exchange.Post(expect.Bus, new StopAwaiting());
        return expect.Absent ? Progress.Done : Progress.Failed($"no frame like {expect.Pattern} came within {expect.Duration}");
    }

    // Some devices restart by themselves to take a new ID. The others wait for a reset of communication.
    private Progress ApplyNewId(NodeSpec node)
    {
        var state = _exchange.Plant.Names.Resolve($"{node.Name}.state");
        if (_exchange.Read([state]) is [(int)NmtState.Booting])
        {
            return Await(node.Bus, new AwaitCondition($"{state.Name} != booting", Wanted: true), Now + node.Settings.BootTime, phase: 3);
        }

        Send(node.Bus, new SendNmt(NmtCommand.ResetCommunication, node.Name));
        return Drain(node.Bus, phase: 3);
    }

    private Progress StopAwaiting(int bus)
    {
        _exchange.Post(bus, new StopAwaiting());
        return Progress.Done;
    }

    private Progress ContinueReplay(ReplayStep step, bool isNew)
    {
        if (isNew)
        {
            _replay.Begin(Now);
        }

        var next = _replay.SendDue(step, _exchange.Plant.Buses[step.Bus].BitRate, Now, frame => Send(step.Bus, new SendFrame(frame)));
        if (next != SimTime.Never)
        {
            return Progress.Awaits(null, next);
        }

        Warnings.AddRange(_replay.End(step).Select(text => new PlantEvent(Now, EventKind.Warning, step.Bus, Path.GetFileName(step.Path), text)));
        return Drain(step.Bus, phase: 2);
    }

    private Progress Drain(int bus, int phase)
    {
        _sentOn.Remove(bus);
        return Await(bus, new AwaitDrain(), SimTime.Never, phase);
    }

    private Progress Await(int bus, SegmentCommand command, SimTime until, int phase = 1)
    {
        _exchange.Post(bus, command);
        return Progress.Awaits(bus, until, phase);
    }

    private void Send(int bus, SegmentCommand command)
    {
        _sentOn.Add(bus);
        _exchange.Post(bus, command);
    }
}
