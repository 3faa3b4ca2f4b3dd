namespace Emulator.Devices.Ax021211.Functions;

/// <summary>Manual table 19. The first six are also the conditions of table 14.</summary>
internal enum Operator : byte
{
    Equal,
    NotEqual,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
    Or,
    Nor,
    And,
    Nand,
    Xor,
    Xnor,
    Plus,
    Minus,
    Times,
    Divide,
    Min,
    Max,
}

internal static class Operators
{
    private const double LowestTrue = 0.5;

    public static double Apply(this Operator op, double a, double b) => op switch
    {
        Operator.Plus => a + b,
        Operator.Minus => a - b,
        Operator.Times => a * b,
        Operator.Divide => b == 0 ? 0 : a / b,
        Operator.Min => Math.Min(a, b),
        Operator.Max => Math.Max(a, b),
        _ => op.Holds(a, b) ? 1 : 0,
    };

    public static bool Holds(this Operator op, double a, double b) => op switch
    {
        Operator.Equal => a == b,
        Operator.NotEqual => a != b,
        Operator.Greater => a > b,
        Operator.GreaterOrEqual => a >= b,
        Operator.Less => a < b,
        Operator.LessOrEqual => a <= b,
        Operator.Or => a >= LowestTrue || b >= LowestTrue,
        Operator.Nor => !Operator.Or.Holds(a, b),
        Operator.And => a >= LowestTrue && b >= LowestTrue,
        Operator.Nand => !Operator.And.Holds(a, b),
        Operator.Xor => (a >= LowestTrue) != (b >= LowestTrue),
        Operator.Xnor => !Operator.Xor.Holds(a, b),
        _ => false,
    };
}
