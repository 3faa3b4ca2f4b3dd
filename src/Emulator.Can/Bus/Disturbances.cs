namespace Emulator.Can.Bus;

internal enum DisturbanceKind
{
    /// <summary>Flips each bit with a chance.</summary>
    Noise,

    /// <summary>Spoils the CRC of chosen frames.</summary>
    Corruption,

    /// <summary>CAN_H touches CAN_L, so no dominant bit can be sent.</summary>
    Short,

    /// <summary>Spoils whatever one port sends.</summary>
    BadTransmitter,
}

/// <summary>Something that destroys frames.</summary>
/// <param name="Key">What it is removed by.</param>
internal sealed record Disturbance(long Key, DisturbanceKind Kind)
{
    public double Chance { get; init; }

    public ulong Seed { get; init; }

    /// <summary>Null for every identifier.</summary>
    public CanId? Id { get; init; }

    /// <summary>How many more attempts it destroys; null for all.</summary>
    public long? Remaining { get; set; }

    public int Port { get; init; }

    public bool EndsAtBusOff { get; init; }
}

/// <summary>An error, and the bit in which it shows, counted from 0 at the start of frame.</summary>
internal readonly record struct Strike(int Position, BusError Error)
{
    public static Strike None => new(int.MaxValue, BusError.None);

    public Strike OrEarlier(Strike other) => other.Position < Position ? other : this;
}

/// <summary>The disturbances at work on a bus. All but a bad transmitter act on the main wire only.</summary>
internal sealed class Disturbances
{
    private const int Intermission = 3;

    private readonly List<Disturbance> _all = [];

    public bool IsEmpty => _all.Count == 0;

    public bool IsShorted => _all.Exists(disturbance => disturbance.Kind == DisturbanceKind.Short);

    public void Add(Disturbance disturbance) => _all.Add(disturbance);

    public void Remove(long key) => _all.RemoveAll(disturbance => disturbance.Key == key);

    public void OnBusOff(int port) => _all.RemoveAll(disturbance => disturbance.EndsAtBusOff && disturbance.Port == port);

    /// <summary>The first error they cause in an attempt. Asking changes nothing, because an arbitration may be run again.</summary>
    public Strike Judge(Wire wire, int bits)
    {
        var strike = Strike.None;
        foreach (var disturbance in _all)
        {
            strike = strike.OrEarlier(disturbance.Kind switch
            {
                DisturbanceKind.BadTransmitter when wire.IsSentBy(disturbance.Port) => new Strike(wire.Frame.Id.IsExtended ? 39 : 19, BusError.Bit),
                DisturbanceKind.Short when wire.IsMain => new Strike(0, BusError.Bit),
                DisturbanceKind.Noise when wire.IsMain => Flip(disturbance, wire.StartedAt, bits),
                _ when Corrupts(disturbance, wire) => new Strike(bits - FrameBits.Tail + 2, BusError.Crc),
                _ => Strike.None,
            });
        }

        return strike;
    }

    /// <summary>An attempt has been destroyed.</summary>
    public void CountFailure(Wire wire)
    {
        foreach (var disturbance in _all)
        {
            disturbance.Remaining -= wire.Error == BusError.Crc && Corrupts(disturbance, wire) ? 1 : 0;
        }
    }

    private static bool Corrupts(Disturbance disturbance, Wire wire) =>
        disturbance is { Kind: DisturbanceKind.Corruption, Remaining: null or > 0 } && wire.IsMain
            && (disturbance.Id ?? wire.Frame.Id) == wire.Frame.Id;

    // The first flipped bit is geometrically distributed. It is drawn from the attempt's start time, not from a running stream.
    private static Strike Flip(Disturbance noise, SimTime start, int bits)
    {
        var draw = new RandomStream(noise.Seed ^ RandomStream.Mix((ulong)start.Nanoseconds), "").Exponential();
        var position = noise.Chance >= 1 ? 0 : draw / Math.Max(noise.Chance, -PortableMath.Log(1 - noise.Chance));
        return position < bits - Intermission
            ? new Strike((int)position, position < bits - FrameBits.Tail ? BusError.Bit : BusError.Form)
            : Strike.None;
    }
}
