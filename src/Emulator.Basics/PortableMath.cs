namespace Emulator.Basics;

/// <summary>
/// Transcendental functions built from IEEE 754 arithmetic alone. <see cref="Math"/> calls the platform's C library,
/// whose last bit differs between systems, and one such bit can move a frame.
/// </summary>
internal static class PortableMath
{
    private const double Ln2 = 0.6931471805599453;

    public static double Exp(double x)
    {
        if (x is < -745 or > 710)
        {
            return x < 0 ? 0 : double.PositiveInfinity;
        }

        var powerOfTwo = Math.Round(x / Ln2);
        var rest = x - (powerOfTwo * Ln2);
        var sum = 1.0;
        for (var n = 13; n > 0; n--)
        {
            sum = 1 + (sum * rest / n);
        }

        return Math.ScaleB(sum, (int)powerOfTwo);
    }

    /// <summary>The natural logarithm of a positive number.</summary>
    public static double Log(double x)
    {
        var powerOfTwo = Math.ILogB(x * Math.Sqrt(2));
        var mantissa = Math.ScaleB(x, -powerOfTwo);
        var z = (mantissa - 1) / (mantissa + 1);
        var sum = 0.0;
        for (var n = 23; n > 0; n -= 2)
        {
            sum = (1.0 / n) + (sum * z * z);
        }

        return (2 * z * sum) + (powerOfTwo * Ln2);
    }

    /// <summary>The sine of an angle given in whole turns.</summary>
    public static double SinTurns(double turns)
    {
        turns -= Math.Round(turns);
        if (Math.Abs(turns) > 0.25)
        {
            turns = Math.CopySign(0.5, turns) - turns;
        }

        var x = turns * Math.Tau;
        var sum = 1.0;
        for (var n = 20; n > 0; n -= 2)
        {
            sum = 1 - (sum * x * x / (n * (n + 1)));
        }

        return Math.Clamp(x * sum, -1, 1);
    }
}
