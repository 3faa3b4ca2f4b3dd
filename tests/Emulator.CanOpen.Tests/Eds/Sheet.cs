using System.Text;
using Emulator.CanOpen.Eds;
using Emulator.CanOpen.Objects;

namespace Emulator.CanOpen.Tests.Eds;

/// <summary>Small EDS files, with a bar for each line end. The text under test comes first, so its line numbers are plain to see.</summary>
internal static class Sheet
{
    public const string Mandatory =
        "[MandatoryObjects]|SupportedObjects=3|1=0x1000|2=0x1001|3=0x1018"
        + "|[1000]|ParameterName=Device type|DataType=7|AccessType=ro|DefaultValue=0x191"
        + "|[1001]|ParameterName=Error register|DataType=5|AccessType=ro"
        + "|[1018]|ParameterName=Identity|ObjectType=9|SubNumber=2"
        + "|[1018sub0]|ParameterName=Count|DataType=5|AccessType=const|DefaultValue=1"
        + "|[1018sub1]|ParameterName=Vendor-ID|DataType=7|AccessType=ro|DefaultValue=0x42";

    public static NodeId Node => new(5);

    public static string Text(string body, string info = "") =>
        $"{body}|[DeviceInfo]|VendorName=Müller|ProductName=Valve|{info}|{Mandatory}".Replace('|', '\n');

    public static EdsDocument Parse(string text) => EdsReader.Read("test.eds", Encoding.UTF8.GetBytes(text.Replace('|', '\n')));

    public static EdsDocument Read(string body, string info = "") => Parse(Text(body, info));

    /// <summary>A file whose object 2000h has these keys, from line 5 on.</summary>
    public static EdsDocument Variable(DataType type, string keys) =>
        Read($"[2000]|ParameterName=Level|DataType={(int)type}|AccessType=rw|{keys}|[ManufacturerObjects]|SupportedObjects=1|1=0x2000");

    public static ObjectDictionary Dictionary(this EdsDocument document)
    {
        var od = new ObjectDictionary();
        document.Declare(od);
        foreach (var entry in od.Entries)
        {
            entry.Reset(Node);
        }

        return od;
    }

    /// <summary>All that a dictionary declares, for comparing two.</summary>
    public static string[] Facts(this ObjectDictionary od) =>
    [
        .. od.Dummies.Order().Select(type => $"{type}"),
        .. od.Entries.Select(entry => string.Join(
            ' ', entry.Address, od.Find(entry.Address.Index).Kind, od.NameOf(entry.Address), entry.Type, entry.Access, entry.IsMappable,
            entry.DefaultRaw, entry.DefaultAddsNodeId, Convert.ToHexString(entry.DefaultBytes), entry.LowLimit, entry.HighLimit)),
    ];
}
