using Emulator.Can;
using Emulator.Can.Bus;
using Emulator.CanOpen.Lss;
using Emulator.CanOpen.Runtime;
using Emulator.CanOpen.Sdo;
using Emulator.Plants;
using Emulator.Simulation.Actors;
using Emulator.Simulation.Protocol;
using Monitor = Emulator.Simulation.Actors.Monitor;

namespace Emulator.Simulation.Stations;

/// <summary>The tester's SDO clients and LSS master, and the frame it waits for. It hears the bus only while one of them is at work.</summary>
internal sealed class Tester
{
    /// <summary>How many nodes it talks to at once.</summary>
    private const int ChannelCount = 4;

    private static readonly Acceptance[] Answers = [new(0x581, 0x5FF), new(LssProtocol.ResponseId.Key, LssProtocol.ResponseId.Key)];

    private readonly Wiring _wiring;
    private readonly Timers _timers = new();
    private readonly Channel[] _channels;
    private readonly LssMaster _lss;
    private readonly List<BeginSdo> _waitingSdo = [];
    private readonly Queue<BeginLss> _waitingLss = new();
    private long _lssTicket;
    private bool _listens;
    private bool _monitors;

    public Tester(Wiring wiring)
    {
        _wiring = wiring;
        _channels = [.. Enumerable.Range(0, ChannelCount).Select(_ => new Channel(_timers, wiring))];
        _lss = new LssMaster(
            _timers,
            frame => wiring.Transmit(SegmentLayout.TesterPort, frame, confirm: false),
            result => wiring.Finish(new Outcome(_timers.Now, _lssTicket) { Lss = result }));
    }

    public FramePattern? Pattern { get; set; }

    public SimTime Deadline => _timers.NextDeadline;

    public void BeginTurn(SimTime now) => _timers.Now = now;

    public void Begin(BeginSdo transfer) => _waitingSdo.Add(transfer);

    public void Begin(BeginLss request) => _waitingLss.Enqueue(request);

    public void Hear(FrameErrand errand, in CanFrame frame)
    {
        if (errand is FrameErrand.Overheard or FrameErrand.Echoed)
        {
            Match(frame, isOwn: errand == FrameErrand.Echoed);
            return;
        }

        foreach (var channel in _channels)
        {
            if (errand == FrameErrand.Confirmed)
            {
                channel.Client.Sent(frame);
            }
            else
            {
                channel.Client.Receive(frame);
            }
        }

        _lss.Receive(frame);
    }

    public void EndTurn()
    {
        while (_timers.FireNext())
        {
        }

        BeginWaiting();
        if (_listens != (_lss.IsBusy || Array.Exists(_channels, channel => channel.Transfer is not null)))
        {
            _listens = !_listens;
            Wiring.Send(_wiring.Bus, new SetFilter(SegmentLayout.TesterPort, _listens ? Answers : []));
        }

        if (_monitors != Pattern is not null)
        {
            _monitors = !_monitors;
            Wiring.Send(_wiring.Bus, new Monitor(_monitors));
        }
    }

    // A pattern with wildcards is meant for an answer: 701#* must not match the tester's own 701#R1.
    private void Match(in CanFrame frame, bool isOwn)
    {
        if (Pattern is { } pattern && !(isOwn && pattern.Text.AsSpan().ContainsAny('*', '?')) && pattern.Matches(frame))
        {
            Pattern = null;
            _wiring.Finish(new Outcome(_timers.Now, SegmentCommand.StepTicket) { Frame = frame });
        }
    }

    private void BeginWaiting()
    {
        if (!_lss.IsBusy && _waitingLss.TryDequeue(out var request))
        {
            _lssTicket = request.Ticket;
            _lss.Begin(request.Request);
        }

        for (var i = 0; i < _waitingSdo.Count && Array.Find(_channels, channel => channel.Transfer is null) is { } free; i++)
        {
            var transfer = _waitingSdo[i];
            if (!Array.Exists(_channels, channel => channel.Transfer?.Server == transfer.Request.Server))
            {
                _waitingSdo.RemoveAt(i--);
                free.Begin(transfer);
            }
        }
    }

    private readonly record struct Transfer(long Ticket, CanOpen.NodeId Server);

    private sealed class Channel
    {
        public Channel(Timers timers, Wiring wiring) => Client = new SdoClient(
            timers,
            (frame, confirm) => wiring.Transmit(SegmentLayout.TesterPort, frame, confirm),
            result =>
            {
                wiring.Finish(new Outcome(timers.Now, Transfer.GetValueOrDefault().Ticket) { Sdo = result });
                Transfer = null;
            });

        public SdoClient Client { get; }

        public Transfer? Transfer { get; private set; }

        public void Begin(BeginSdo transfer)
        {
            Transfer = new Transfer(transfer.Ticket, transfer.Request.Server);
            Client.Begin(transfer.Request);
        }
    }
}
