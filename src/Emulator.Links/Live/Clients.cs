using Serilog;

namespace Emulator.Links.Live;

/// <param name="Sent">Frames, requests or keys that the client has sent.</param>
/// <param name="Received">Frames, replies or console output passed to it.</param>
/// <param name="Dropped">What was not passed to it, because it read too slowly.</param>
/// <param name="Refused">Its messages that made no sense.</param>
/// <param name="Lost">Its frames that never reached the bus: given up after it left, or dropped by the kernel before a bridge.</param>
internal readonly record struct Traffic(long Sent, long Received, long Dropped, long Refused, long Lost)
{
    public static Traffic operator +(Traffic a, Traffic b) =>
        new(a.Sent + b.Sent, a.Received + b.Received, a.Dropped + b.Dropped, a.Refused + b.Refused, a.Lost + b.Lost);
}

/// <summary>One connection from outside, and its counters.</summary>
/// <param name="link">The kind of link, as its option is named.</param>
internal sealed class Client(int number, string link, string peer)
{
    private const int LongestShown = 60;

    private long _sent;
    private long _received;
    private long _dropped;
    private long _refused;
    private long _lost;

    public int Number => number;

    public string Link => link;

    public string Peer => peer;

    /// <summary>The bus that it has a controller on, if any.</summary>
    public string? Bus { get; set; }

    public Traffic Traffic => new(
        Volatile.Read(ref _sent), Volatile.Read(ref _received), Volatile.Read(ref _dropped), Volatile.Read(ref _refused), Volatile.Read(ref _lost));

    public void CountSent(int count = 1) => Interlocked.Add(ref _sent, count);

    public void CountReceived() => Interlocked.Increment(ref _received);

    public void CountDropped()
    {
        if (Interlocked.Increment(ref _dropped) == 1)
        {
            Log.Warning("{Client} reads too slowly, so messages for it are dropped", this);
        }
    }

    public void CountRefused(string message, string hint = "")
    {
        if (Interlocked.Increment(ref _refused) == 1)
        {
            var shown = Printable.Of(message.AsSpan(0, Math.Min(message.Length, LongestShown)));
            Log.Warning("{Client} sent '{Message}', which is refused{Hint}", this, shown, hint);
        }
    }

    public void CountLost(int count)
    {
        if (count > 0 && Interlocked.Add(ref _lost, count) == count)
        {
            Log.Warning("{Client} has lost frames on their way to the bus", this);
        }
    }

    public override string ToString() => $"{link} client {peer}";
}

/// <summary>Who is connected. It is thread-safe.</summary>
internal sealed class Clients
{
    private readonly Lock _lock = new();
    private readonly List<Client> _connected = [];
    private Traffic _departed;
    private int _lastNumber;

    public IReadOnlyList<Client> Connected
    {
        get
        {
            lock (_lock)
            {
                return [.. _connected];
            }
        }
    }

    /// <summary>Of every client there has been.</summary>
    public Traffic Total
    {
        get
        {
            lock (_lock)
            {
                return _connected.Aggregate(_departed, (sum, client) => sum + client.Traffic);
            }
        }
    }

    public Client Add(string link, string peer)
    {
        var client = new Client(Interlocked.Increment(ref _lastNumber), link, peer);
        lock (_lock)
        {
            _connected.Add(client);
        }

        Log.Information("{Client} has connected", client);
        return client;
    }

    public void Remove(Client client)
    {
        var traffic = client.Traffic;
        lock (_lock)
        {
            _connected.Remove(client);
            _departed += traffic;
        }

        Log.Write(
            traffic.Dropped + traffic.Lost > 0 ? Serilog.Events.LogEventLevel.Warning : Serilog.Events.LogEventLevel.Information,
            "{Client} has left: {Sent} sent, {Received} received, {Dropped} dropped, {Refused} refused, {Lost} lost",
            client, traffic.Sent, traffic.Received, traffic.Dropped, traffic.Refused, traffic.Lost);
    }
}
