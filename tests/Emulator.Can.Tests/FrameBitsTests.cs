using CsCheck;

namespace Emulator.Can.Tests;

public class FrameBitsTests
{
    internal static readonly Gen<CanFrame> AnyFrame = Gen.Select(
        Gen.OneOf(Gen.Int[0, 0x7FF].Select(CanId.Base), Gen.UInt.Select(CanId.Extended)),
        Gen.Int[0, 8],
        Gen.OneOf(Gen.ULong, Gen.Select(Gen.ULong, Gen.ULong, Gen.ULong, (a, b, c) => a & b & c), Gen.Select(Gen.ULong, Gen.ULong, Gen.ULong, (a, b, c) => a | b | c)),
        Gen.Int[0, 9],
        (id, length, data, kind) => kind == 0 ? CanFrame.Remote(id, length) : CanFrame.Of(id, length, data));

    // The lengths agree with the exact calculation of can-utils.
    [Theory]
    [InlineData("000#0100", 68)]
    [InlineData("080#", 51)]
    [InlineData("701#00", 59)]
    [InlineData("603#4000100000000000", 124)]
    [InlineData("078#3C3C3C3C3C3C3C3C", 131)]
    [InlineData("18FEF100#0102030405060708", 143)]
    public void A_frame_has_its_known_length(string frame, int bits) => Assert.Equal(bits, FrameBits.Count(CanFrame.Parse(frame)));

    [CorpusFact]
    public void Every_frame_of_the_reference_table_has_its_length()
    {
        var rows = File.ReadLines(Corpus.PathOf("frame-bits.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.Equal(int.Parse(row[1]), FrameBits.Count(CanFrame.Parse(row[0]))));
    }

    [Fact]
    public void The_tables_agree_with_counting_bit_by_bit() =>
        AnyFrame.Holds(frame => Assert.Equal(Stuffed(frame).Length + 13, FrameBits.Count(frame)), cases: 20_000);

    [Fact]
    public void Arbitration_and_collisions_go_as_the_bits_on_the_wire_do() => Gen.Select(AnyFrame, AnyFrame, Gen.Bool).Holds(
        drawn =>
        {
            var (a, b) = (drawn.Item1, drawn.Item3 && !drawn.Item1.IsRemote ? CanFrame.Of(drawn.Item1.Id, drawn.Item2.Length, drawn.Item2.Data) : drawn.Item2);
            var byField = FrameBits.ArbitrationField(a).CompareTo(FrameBits.ArbitrationField(b));
            Assert.Equal(
                Math.Sign(string.CompareOrdinal(Stuffed(a), Stuffed(b))), Math.Sign(byField != 0 ? byField : FrameBits.CompareContent(a, b)));
            if (a != b)
            {
                Assert.Equal(Stuffed(a).AsSpan().CommonPrefixLength(Stuffed(b)), FrameBits.FirstDifference(a, b));
            }
        },
        cases: 3000);

    // ISO 11898-1, from the start of frame to the end of the CRC.
    private static string Stuffed(CanFrame frame)
    {
        static string Bits(long value, int count) => Convert.ToString(value & ((1L << count) - 1), 2).PadLeft(count, '0');
        var (id, rtr) = (frame.Id.Number, frame.IsRemote ? "1" : "0");
        var bits = "0" + (frame.Id.IsExtended ? Bits(id >> 18, 11) + "11" + Bits(id, 18) : Bits(id, 11)) + rtr + "00" + Bits(frame.Length, 4)
            + string.Concat(frame.ToBytes().Select(value => Bits(value, 8)));
        var crc = bits.Aggregate(0, (sum, bit) => ((sum << 1) ^ ((bit == '1') ^ ((sum & 0x4000) != 0) ? 0x4599 : 0)) & 0x7FFF);
        var wire = "";
        foreach (var bit in bits + Bits(crc, 15))
        {
            wire += bit;
            wire += wire.EndsWith("00000", StringComparison.Ordinal) ? "1" : wire.EndsWith("11111", StringComparison.Ordinal) ? "0" : "";
        }

        return wire;
    }
}
