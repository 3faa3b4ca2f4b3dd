namespace Emulator.EndToEnd.Tests.Runs;

public sealed class VendorPlantTests : IDisposable
{
    private const string ReadWithPythonCan = """
        import can, sys
        for m in can.LogReader(sys.argv[1]):
            print(f"{m.arbitration_id:03X}#{m.data.hex().upper()}")
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [CorpusFact]
    public void Ten_vendor_files_boot_are_configured_and_exchange_pdos()
    {
        _scratch.Write("vendors.yaml", File.ReadAllText(Repository.PathOf("tests/Emulator.EndToEnd.Tests/Fixtures/vendors.yaml")).Replace("CORPUS", Corpus.Root));
        HoldAgainstOtherTools("vendors.yaml");
    }

    [Fact]
    public void Other_tools_read_the_traces_of_the_press() => HoldAgainstOtherTools(Repository.PathOf("config/press"));

    private void HoldAgainstOtherTools(string plant)
    {
        _scratch.Canemu("run", plant, "--trace", "t.log", "--trace", "t.asc", "--trace", "t.pcapng").With(0);
        var frames = File.ReadLines(_scratch.PathOf("t.log")).Select(line => line.Split(' ')[2]).ToList();
        Assert.All(["t.log", "t.asc"], trace => Assert.Equal(frames, Lines("/usr/bin/python3", "-c", ReadWithPythonCan, trace)));

        var decoded = Lines("tshark", "-r", "t.pcapng", "-d", "can.subdissector,canopen");
        Assert.Equal(frames.Count, decoded.Count(line => line.Contains("CANopen")));
        Assert.All(
            ["Boot-up", "Initiate download request", "Start remote node", "PDO"], text => Assert.Contains(decoded, line => line.Contains(text)));
    }

    private string[] Lines(string program, params string[] arguments) =>
        Child.Run(program, _scratch.Root, arguments).With(0).Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
