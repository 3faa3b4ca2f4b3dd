using Emulator.CanOpen.Objects;

namespace Emulator.CanOpen.Tests.Eds;

public sealed class EdsValueTests
{
    [Theory]
    [InlineData(DataType.Unsigned16, "258", "0201", false)]
    [InlineData(DataType.Unsigned16, " 0X1aB ; a comment", "AB01", false)]
    [InlineData(DataType.Unsigned8, "017", "0F", false)]
    [InlineData(DataType.Unsigned8, "09", "09", false)]
    [InlineData(DataType.Unsigned8, "", "00", false)]
    [InlineData(DataType.Unsigned32, "$NODEID+0x180", "85010000", false)]
    [InlineData(DataType.Unsigned32, "1280 + $NodeID", "05050000", false)]
    [InlineData(DataType.Unsigned32, "$NODEID+0x80000000+0x200", "05020080", false)]
    [InlineData(DataType.Unsigned8, "$NODEID", "05", false)]
    [InlineData(DataType.Integer16, "0xFFFE", "FEFF", false)]
    [InlineData(DataType.Integer24, "-0x02", "FEFFFF", false)]
    [InlineData(DataType.Unsigned64, "0xFFFFFFFFFFFFFFFELL", "FEFFFFFFFFFFFFFF", false)]
    [InlineData(DataType.Boolean, "TRUE", "01", false)]
    [InlineData(DataType.Real32, "1.5", "0000C03F", false)]
    [InlineData(DataType.Real32, "0x40490FDB", "DB0F4940", false)]
    [InlineData(DataType.Real64, "-2", "00000000000000C0", false)]
    [InlineData(DataType.TimeOfDay, "365 1000", "E80300006D01", false)]
    [InlineData(DataType.VisibleString, "a; b", "613B2062", false)]
    [InlineData(DataType.VisibleString, "\" a\" ; a comment", "2061", false)]
    [InlineData(DataType.UnicodeString, "é", "E900", false)]
    [InlineData(DataType.OctetString, "01 ab", "01AB", false)]
    [InlineData(DataType.Domain, "hi", "6869", true)]
    [InlineData(DataType.Real32, "0x02", "00000040", true)]
    [InlineData(DataType.Real32, "1,5", "0000C03F", true)]
    [InlineData(DataType.Real32, "1e99", "00000000", true)]
    [InlineData(DataType.Unsigned8, "0x1FE", "FE", true)]
    [InlineData(DataType.Unsigned16, "-1", "FFFF", true)]
    [InlineData(DataType.Integer8, "200", "C8", true)]
    [InlineData(DataType.Unsigned8, "3.0", "03", true)]
    [InlineData(DataType.Unsigned8, "see manual", "00", true)]
    internal void A_default_gives_its_bus_bytes(DataType type, string text, string bytes, bool warns)
    {
        var document = Sheet.Variable(type, $"DefaultValue={text}");

        Assert.Equal(bytes, Convert.ToHexString(document.Dictionary().Find(0x2000, 0).ToBytes()));
        Assert.Equal(warns ? [new SourceLocation("test.eds", 5)] : [], document.Warnings.Select(warning => warning.Location));
    }

    [Theory]
    [InlineData("LowLimit=0|HighLimit=0|DefaultValue=7")]
    [InlineData("LowLimit=0|HighLimit=0")]
    [InlineData("LowLimit=9|HighLimit=3")]
    [InlineData("LowLimit=0|HighLimit=0xFFFF")]
    [InlineData("LowLimit=1|HighLimit=1|DefaultValue=7")]
    [InlineData("HighLimit=0x10001")]
    [InlineData("LowLimit=$NODEID+100")]
    public void Nonsense_limits_leave_the_object_writable(string keys)
    {
        var document = Sheet.Variable(DataType.Integer16, keys);

        Assert.Equal(AbortCode.None, document.Dictionary().Find(0x2000, 0).Write(5));
        Assert.Equal(5, Assert.Single(document.Warnings).Location.Line);
    }

    [Fact]
    public void Sound_limits_apply()
    {
        var entry = Sheet.Variable(DataType.Integer8, "LowLimit=0xFE|HighLimit=3").Dictionary().Find(0x2000, 0);

        Assert.Equal(
            [AbortCode.TooLow, AbortCode.None, AbortCode.None, AbortCode.TooHigh],
            new ulong[] { 0xFD, 0xFE, 3, 4 }.Select(raw => entry.Write(raw)));
    }
}
