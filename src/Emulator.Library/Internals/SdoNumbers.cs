using System.Numerics;
using Emulator.Can;
using Emulator.CanOpen.Objects;

namespace Canemu.Internals;

/// <summary>Converts between a test's numbers and an object's bytes. The object's own type decides, so any literal that fits will do.</summary>
internal static class SdoNumbers
{
    /// <summary><paramref name="declared"/> is null for an object that the node's dictionary lacks.</summary>
    public static byte[] ToBytes<T>(T value, DataType? declared)
        where T : unmanaged, INumber<T> => ValueText.Parse(TypeFor<T>(declared), $"{value}");

    public static T FromBytes<T>(byte[] bytes, DataType? declared)
        where T : unmanaged, INumber<T>
    {
        var (type, wanted) = (TypeFor<T>(declared), TypeFor<T>(null));

        // A server may pad an expedited answer to four bytes.
        var raw = bytes.Length >= type.Bytes()
            ? CanFrame.Pack(bytes.AsSpan(0, type.Bytes()))
            : throw new InputException($"the answer has {bytes.Length} bytes, too few for {type}");
        return wanted.IsReal() ? T.CreateChecked(type.ToNumber(raw))
            : type.IsReal() ? throw new InputException($"the object is a {type}: read it as a float or a double")
            : type.ToInteger(raw) is var whole && whole >= wanted.Lowest() && whole <= wanted.Highest() ? T.CreateChecked(whole)
            : throw new InputException($"the object is a {type}, and its value {whole} does not fit {typeof(T).Name}");
    }

    private static DataType TypeFor<T>(DataType? declared)
        where T : unmanaged, INumber<T> =>
        declared is not { } type ? new Var<T>(default, "").Type
        : type.IsNumber() ? type
        : throw new InputException($"the object is a {type}, not a number: use ReadText, ReadBytes or WriteBytes");
}
