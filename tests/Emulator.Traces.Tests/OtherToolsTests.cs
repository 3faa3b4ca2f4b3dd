using System.Diagnostics;

namespace Emulator.Traces.Tests;

/// <summary>Wireshark and python-can as independent readers of what is written here.</summary>
public sealed class OtherToolsTests : IDisposable
{
    private const string PrintFrames = """
        import can, sys
        for m in can.LogReader(sys.argv[1]):
            data = f"R{m.dlc}" if m.is_remote_frame else m.data.hex().upper()
            frame = "error" if m.is_error_frame else f"{m.arbitration_id:0{8 if m.is_extended_id else 3}X}#{data}"
            print(f"{m.timestamp % 946684800:.6f} {frame}")
        """;

    private static readonly string[] Frames =
        ["0.000222 705#00", "1.500000 603#4000100000000000", "1.999999 080#", "2.000000 0000012A#ABCDEF", "3.000000 701#R1", "86400.000000 error"];

    private readonly Scratch _scratch = new();

    // The distribution's packages are installed for its own interpreter, which need not be first on the path.
    private static string Python => File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("t.log")]
    [InlineData("t.asc")]
    [InlineData("t.log.gz")]
    public async Task Python_can_reads_the_same_frames(string name) => Assert.Equal(Frames, await Run(Python, "-c", PrintFrames, Written(name)));

    // Some versions of python-can skip the remote and error frames of a TRC file.
    [Fact]
    public async Task Python_can_reads_the_data_frames_of_a_trc_file() =>
        Assert.Equal(Frames[..4], (await Run(Python, "-c", PrintFrames, Written("t.trc"))).Take(4));

    [Fact]
    public async Task Tshark_decodes_a_capture_as_canopen()
    {
        string[] fields = ["frame.time_epoch", "frame.interface_name", "can.flags.xtd", "can.flags.rtr", "canopen.sdo.main_idx", "can.err.ack"];

        var lines = await Run("tshark", ["-r", Written("t.pcapng"), "-d", "can.subdissector,canopen", "-T", "fields", .. fields.SelectMany(field => new[] { "-e", field })]);

        var rows = lines.Select(line => line.Replace("True", "1").Replace("False", "0").Split('\t')).ToList();
        Assert.Equal(Samples.Records.Select(record => $"{record.Time.Seconds:F9} {record.Bus}"), rows.Select(row => $"{row[0]} {row[1]}"));
        Assert.Equal(("0x1000", "1", "1", "1"), (rows[1][4], rows[3][2], rows[4][3], rows[5][5]));
    }

    [Theory]
    [InlineData("pcap")]
    [InlineData("nsecpcap")]
    [InlineData("pcapng")]
    public async Task Captures_saved_by_tshark_are_read(string format)
    {
        await Run("tshark", "-r", Written("t.pcapng"), "-F", format, "-w", _scratch.PathOf("saved"));

        Assert.Equal(
            Samples.Records.Select(record => (record.Time, record.Frame)),
            Samples.Read(_scratch.PathOf("saved")).Records.Select(record => (record.Time, record.Frame)));
    }

    private static async Task<string[]> Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, await errors);
        return (await output).Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    private string Written(string name) => Samples.Write(_scratch.PathOf(name), Samples.Records);
}
