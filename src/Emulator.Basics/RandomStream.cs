namespace Emulator.Basics;

/// <summary>
/// A SplitMix64 generator whose start depends on the run's seed and its own name, so that adding or removing one
/// source of randomness never shifts another. It is a mutable struct: keep it in a field that is not readonly.
/// </summary>
internal struct RandomStream
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private ulong _state;

    public RandomStream(ulong seed, string name)
    {
        _state = Mix(seed + Golden);
        foreach (var letter in name)
        {
            _state = Mix(_state + Golden + letter);
        }
    }

    /// <summary>Scrambles 64 bits, one to one.</summary>
    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    public ulong Next() => Mix(_state += Golden);

    /// <summary>A whole number from <paramref name="low"/> to <paramref name="high"/>, both included.</summary>
    public long Between(long low, long high) => low + (long)Math.BigMul(Next(), (ulong)(high - low) + 1, out _);

    /// <summary>Uniform, above 0 and below 1.</summary>
    public double Fraction() => ((Next() >> 12) + 0.5) / (1UL << 52);

    /// <summary>Exponential, with a mean of 1.</summary>
    public double Exponential() => -PortableMath.Log(Fraction());

    /// <summary>Normal, with a mean of 0 and a standard deviation of 1.</summary>
    public double Normal() => Math.Sqrt(2 * Exponential()) * PortableMath.SinTurns(Fraction());
}
