using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Sdo;

namespace Emulator.CanOpen.Tests.Services;

/// <summary>The SDO server (CiA 301, 7.2.4). The two CRCs, E140h and 6945h, are what python-canopen gives for the same texts.</summary>
public sealed class SdoServerTests
{
    private const string ReadDeviceType = "603#4000100000000000 > 583#4300100091010200";

    private readonly Bench _bench = new(new FullDevice());

    [Theory]
    [InlineData("4000300000000000", "8000300000000206")]
    [InlineData("4018100500000000", "8018100511000906")]
    [InlineData("4004200000000000", "8004200001000106")]
    [InlineData("2300100000000000", "8000100002000106")]
    [InlineData("2302200000000000", "8002200012000706")]
    [InlineData("2F02200000000000", "8002200013000706")]
    [InlineData("2B0320000B000000", "8003200031000906")]
    [InlineData("2B032000F5FF0000", "8003200032000906")]
    [InlineData("2F05200102000000", "8005200130000906")]
    [InlineData("E000100000000000", "8000100001000405")]
    [InlineData("0011223344556677", "8000000001000405")]
    [InlineData("A408100000000000", "8008100002000405")]
    [InlineData("A408100080000000", "8008100002000405")]
    [InlineData("2100200001000004", "8000200005000405")]
    [InlineData("C600200001000004", "8000200005000405")]
    public void Each_refusal_has_its_code(string request, string abort) => _bench.Talk($"603#{request} > 583#{abort}", ReadDeviceType);

    [Fact]
    public void Exactly_64_megabytes_may_be_announced() => _bench.Talk("603#2100200000000004 > 583#6000200000000000");

    [Fact]
    public void A_transfer_without_a_size_is_cut_off_past_64_megabytes()
    {
        var (incoming, segment) = (new Reassembly(), Can.CanFrame.Parse("603#0011223344556677"));
        incoming.Begin(null);
        var accepted = 0;
        while (incoming.AddSegment(segment) == AbortCode.None)
        {
            accepted++;
        }

        Assert.Equal((64 << 20) / 7, accepted);
    }

    [Fact]
    public void An_expedited_download_without_a_size_takes_the_size_of_the_object() =>
        _bench.Talk("603#220220003412AAAA > 583#6002200000000000", "603#4002200000000000 > 583#4B02200034120000");

    [Fact]
    public void Segmented_upload() => _bench.Talk(
        "603#4008100000000000 > 583#410810001A000000",
        "603#6000000000000000 > 583#0054696E79204E6F",
        "603#7000000000000000 > 583#106465202D204D65",
        "603#6000000000000000 > 583#00676120446F6D61",
        "603#7000000000000000 > 583#15696E7320210000");

    [Fact]
    public void Segmented_download_without_a_size_and_an_empty_upload() => _bench.Talk(
        "603#4000200000000000 > 583#4100200000000000",
        "603#6000000000000000 > 583#0F00000000000000",
        "603#2002200000000000 > 583#6002200000000000",
        "603#0C34000000000000 > 583#2000000000000000",
        "603#1D12000000000000 > 583#3000000000000000",
        "603#4002200000000000 > 583#4B02200034120000");

    [Theory]
    [InlineData("1001020304050607", "00000305")]
    [InlineData("0101020304050607", "13000706")]
    [InlineData("6000000000000000", "01000405")]
    public void A_bad_segment_ends_the_download(string segment, string code) =>
        _bench.Talk("603#2100200008000000 > 583#6000200000000000", $"603#{segment} > 583#80002000{code}");

    [Fact]
    public void An_abandoned_transfer_gives_way_to_the_next_or_times_out()
    {
        _bench.Talk("603#4008100000000000 > 583#410810001A000000", ReadDeviceType, "603#4008100000000000 > 583#410810001A000000");
        _bench.After("999ms");
        _bench.After("1ms", "583#8008100000000405");
        _bench.Talk("603#4008100000000000 > 583#410810001A000000", "603#8008100000000008", "603#40001000");
        _bench.After("2s");
    }

    [Fact]
    public void Block_upload_repeats_what_was_not_acknowledged() => _bench.Talk(
        "603#A408100003000000 > 583#C60810001A000000",
        "603#A300000000000000 > 583#0154696E79204E6F 583#026465202D204D65 583#03676120446F6D61",
        "603#A2027F0000000000 > 583#01676120446F6D61 583#82696E7320210000",
        "603#A2027F0000000000 > 583#C940E10000000000",
        "603#A100000000000000");

    [Fact]
    public void A_short_value_switches_protocol() => _bench.Talk("603#A40010007F040000 > 583#4300100091010200");

    [Theory]
    [InlineData("4569", "A100000000000000", 30)]
    [InlineData("4669", "8000200004000405", 0)]
    public void Block_download_asks_again_for_a_lost_segment_and_checks_the_crc(string crc, string answer, int stored)
    {
        _bench.Talk(
            "603#C60020001E000000 > 583#A40020007F000000",
            "603#0141207265616C6C",
            "603#0279207265616C6C",
            "603#04737472696E672E",
            "603#852E2E0000000000 > 583#A2027F0000000000",
            "603#0179206C6F6E6720",
            "603#02737472696E672E",
            "603#832E2E0000000000 > 583#A2037F0000000000",
            $"603#D5{crc}0000000000 > 583#{answer}");
        Assert.Equal("A really really long string..."u8[..stored].ToArray(), _bench.Transfer(0x2000, 0, null).Value);
    }

    [Fact]
    public void New_requests_do_not_keep_an_abandoned_block_download_alive()
    {
        _bench.Talk("603#C60020001E000000 > 583#A40020007F000000", "603#0141207265616C6C");
        for (var attempt = 0; attempt < 10; attempt++)
        {
            _bench.Send("603#4000100000000000");
            _bench.Wait("100ms");
        }

        _bench.Expect("583#8000200000000405");
        _bench.Talk(ReadDeviceType);
    }

    [Fact]
    public void A_second_server_has_its_own_transfer()
    {
        _bench.Write(0x1201, 1, 0x6C0);
        _bench.Write(0x1201, 2, 0x6C1);
        _bench.Talk("6C0#4008100000000000 > 6C1#410810001A000000", ReadDeviceType, "6C0#6000000000000000 > 6C1#0054696E79204E6F");
    }

    [Fact]
    public void Every_data_type_comes_back_as_it_was_written_by_every_kind_of_transfer()
    {
        foreach (var (type, kind) in Enum.GetValues<DataType>().SelectMany(type => Enum.GetValues<SdoTransferKind>().Select(kind => (type, kind))))
        {
            byte[] value =
                type == DataType.Boolean ? [1] : [.. Enumerable.Range(0xF0 - (int)kind, type.IsNumber() ? type.Bytes() : 10).Select(n => (byte)n)];
            Assert.Equal(AbortCode.None, _bench.Transfer(0x2006, (int)type, value, kind).Abort);
            Assert.Equal(value, _bench.Transfer(0x2006, (int)type, null, kind).Value);
        }
    }

    [Fact]
    public void Faults_delay_or_refuse_the_answer()
    {
        (_bench.Node.Sdo.Delay, _bench.Node.Sdo.ForcedAbort) = (SimTime.FromMilliseconds(50), AbortCode.Hardware);
        _bench.Talk("603#4000100000000000");
        _bench.After("49ms");
        _bench.After("1ms", "583#8000100000000606");
    }
}
