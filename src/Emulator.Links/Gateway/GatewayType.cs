using System.Text;
using Emulator.Can;
using Emulator.CanOpen.Objects;

namespace Emulator.Links.Gateway;

/// <summary>A data type of CiA 309-3, and how its values are written.</summary>
internal sealed class GatewayType
{
    private static readonly Dictionary<string, GatewayType> Types = Declare();

    private readonly DataType _type;
    private readonly bool _isHex;

    private GatewayType(DataType type, bool isHex = false) => (_type, _isHex) = (type, isHex);

    /// <summary>Bytes in hex, which is how a read without a type is answered.</summary>
    public static GatewayType Bytes => Types["hex"];

    public static GatewayType Named(string name) => Types.GetValueOrDefault(name) ?? throw GatewayWords.Syntax();

    /// <summary>Takes the rest of the request as a value.</summary>
    public byte[] Parse(GatewayWords words)
    {
        var text = new StringBuilder(words.Next());
        while (this == Bytes && !words.IsAtEnd)
        {
            text.Append(words.Next());
        }

        words.End();
        try
        {
            return _type.IsNumber() ? ValueText.Parse(_type, $"{text}")
                : _type == DataType.VisibleString ? Encoding.UTF8.GetBytes($"{text}")
                : _isHex ? Convert.FromHexString($"{text}")
                : Convert.FromBase64String($"{text}");
        }
        catch (Exception error) when (error is InputException or FormatException)
        {
            throw GatewayWords.Syntax();
        }
    }

    /// <returns>Null if the value has another size than this type.</returns>
    public string? Format(byte[] value) => _type switch
    {
        DataType.VisibleString => $"\"{Printable.Of(ValueText.Format(_type, value)).Replace("\"", "\"\"")}\"",
        DataType.Domain => _isHex ? BitConverter.ToString(value).Replace('-', ' ') : Convert.ToBase64String(value),
        _ when value.Length != _type.Bytes() => null,
        _ => _isHex ? "0x" + CanFrame.Pack(value).ToString($"X{2 * value.Length}") : ValueText.Format(_type, value),
    };

    private static Dictionary<string, GatewayType> Declare()
    {
        var types = new Dictionary<string, GatewayType>
        {
            ["b"] = new(DataType.Boolean),
            ["r32"] = new(DataType.Real32),
            ["r64"] = new(DataType.Real64),
            ["vs"] = new(DataType.VisibleString),
            ["os"] = new(DataType.Domain),
            ["us"] = new(DataType.Domain),
            ["d"] = new(DataType.Domain),
            ["hex"] = new(DataType.Domain, isHex: true),
        };
        foreach (var type in Enum.GetValues<DataType>())
        {
            if (type.IsSigned())
            {
                types[$"i{type.Bits()}"] = new GatewayType(type);
            }
            else if (type is (>= DataType.Unsigned8 and <= DataType.Unsigned32) or >= DataType.Unsigned24)
            {
                (types[$"u{type.Bits()}"], types[$"x{type.Bits()}"]) = (new GatewayType(type), new GatewayType(type, isHex: true));
            }
        }

        return types;
    }
}
