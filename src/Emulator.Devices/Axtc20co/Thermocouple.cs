namespace Emulator.Devices.Axtc20co;

/// <summary>The values of 6110h (manual table 4).</summary>
internal enum SensorType : ushort
{
    J = 1,
    K = 2,
    N = 4,
    R = 5,
    S = 6,
    T = 7,
    B = 8,
    E = 9,
}

/// <summary>One range of a reference function, in °C, and its polynomial in millivolts.</summary>
[NotSaved]
internal sealed record ReferenceRange(double From, double To, double[] Coefficients, bool HasMagneticTerm = false);

/// <summary>The voltage of a thermocouple against a junction at 0 °C, and its inverse. Both hold at the ends of the type's range.</summary>
/// <param name="risesFrom">Type B has a minimum: below it, a voltage stands for two temperatures.</param>
[NotSaved]
internal sealed class Thermocouple(ReferenceRange[] ranges, double? risesFrom = null)
{
    private const double ResolutionCelsius = 1e-5;

    public static Thermocouple Of(SensorType type) => type switch
    {
        SensorType.B => Its90.B,
        SensorType.E => Its90.E,
        SensorType.K => Its90.K,
        SensorType.N => Its90.N,
        SensorType.R => Its90.R,
        SensorType.S => Its90.S,
        SensorType.T => Its90.T,
        _ => Its90.J,
    };

    public double Millivolts(double celsius)
    {
        var t = Math.Clamp(celsius, ranges[0].From, ranges[^1].To);
        var range = ranges[0];
        for (var i = 1; t > range.To; i++)
        {
            range = ranges[i];
        }

        var sum = 0.0;
        for (var power = range.Coefficients.Length - 1; power >= 0; power--)
        {
            sum = (sum * t) + range.Coefficients[power];
        }

        return range.HasMagneticTerm ? sum + (0.1185976 * PortableMath.Exp(-0.0001183432 * (t - 126.9686) * (t - 126.9686))) : sum;
    }

    /// <summary>Found by halving, because NIST's inverse polynomials are only good to 0.06 °C and the scanner resolves 0.001 °C.</summary>
    public double Celsius(double millivolts)
    {
        var (low, high) = (risesFrom ?? ranges[0].From, ranges[^1].To);
        while (high - low > ResolutionCelsius)
        {
            var middle = (low + high) / 2;
            (low, high) = Millivolts(middle) < millivolts ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }
}
