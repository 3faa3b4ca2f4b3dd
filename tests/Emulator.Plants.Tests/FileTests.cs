using System.Text;
using Emulator.Can;
using Emulator.CanOpen;

namespace Emulator.Plants.Tests;

public sealed class FileTests : Workshop
{
    [Fact]
    public void Later_files_merge_maps_append_lists_and_remove_with_null()
    {
        var first = Folder.Write("cell/cell.yaml", Base + "signals: { io.ai1: { sine: { period: 1s } } }\nsteps: [wait: 1s]");
        Folder.Write("more.yaml", """
            include: cell/cell.yaml
            nodes: { io: { id: 9 }, left-arm: null }
            signals: { io.ai1: { ramp: { to: 1, over: 1s } } }
            steps: [wait: 2s]
            """);

        var plant = PlantReader.Read([Path.GetDirectoryName(first), Folder.PathOf("more")], Models);

        Assert.Equal("cell", plant.Name);
        Assert.Equal(["plc 1", "io 9"], plant.Nodes.Select(node => $"{node.Name} {node.Settings.Id}"));
        Assert.IsType<RampWave>(plant.Signals.Single().Waveform);
        Assert.Equal(["wait 1s", "wait 2s"], plant.Steps.Select(step => step.Text));
    }

    [Fact]
    public void A_merge_key_gives_way_to_the_maps_own_keys()
    {
        var node = Read("x-box: &box { device: box, id: 5, serial: 6 }\n" + Base + "  a: { id: 7, <<: *box, sensors: { tc1: K } }").Nodes[^1];

        Assert.Equal((new NodeId(7), 6u), (node.Settings.Id, node.Settings.Serial.Value));
        Assert.Equal("K", node.Setup.Find("sensors.tc1").Value);
    }

    [Fact]
    public void A_DCF_gives_defaults_and_its_values_come_before_stored()
    {
        Folder.Write("a.dcf", Dcf);

        var plant = Read("buses: { main: {} }\nnodes: { a: { eds: a.dcf, stored: { 0x1000: 5 } } }");

        Assert.Equal((new NodeId(9), BitRate.Kilo(250)), (plant.Nodes[0].Settings.Id, plant.Buses[0].BitRate));
        Assert.Equal(["0x1017 2C01", "0x1000 05000000"], plant.Nodes[0].Settings.Stored.Select(v => $"{v.Address} {Convert.ToHexString(v.Bytes)}"));
        Assert.Contains(plant.Warnings, warning => warning.Message.Contains("DeviceInfo"));
    }

    [Fact]
    public void A_master_knows_each_nodes_configured_heartbeat_and_LSS_identity()
    {
        var plant = Read(Base + "  a: { device: box, id: 255, lss-id: 8, serial: 4, stored: { 0x1017: 5 }, configure: [0x1017: 0, 0x1017: 70] }");

        var network = plant.Nodes[0].Setup.Network;
        Assert.Equal(["io 2 0s", "left-arm 3 0s", "a 8 70ms"], network.Select(node => $"{node.Name} {node.Id} {node.Heartbeat}"));
        Assert.Equal(new Identity(7, 8, 9, 4), network[2].AssignByLss);
    }

    [Fact]
    public void Templates_write_out_sixteen_cells_of_64_nodes()
    {
        var plant = Read("""
            templates:
              box:
                nodes:
                  c$(i)-n$(n:D2): { device: box, bus: cell$(i), id: $(n + 1), stored: $(settings) }
              cell:
                parameters: { rate: 125k, settings: { 0x1017: 100 } }
                buses: { cell$(i): { bitrate: $(rate) } }
                signals: { level$(i): c$(i)-n01.out1-1 }
                bridges: [{ from: cell$(i), to: cell$(i % 16 + 1), ids: 0x$(0x180 + i:X3) }]
                use: [{ template: box, each: { n: 1..64 } }]
            use: [{ template: cell, each: { i: 1..16 }, with: { rate: 1M } }]
            nodes: { c16-n64: { id: 100 } }
            """);

        Assert.Equal(1024, plant.Nodes.Count);
        Assert.Equal(("c16-n64", 15, new NodeId(100)), (plant.Nodes[^1].Name, plant.Nodes[^1].Bus, plant.Nodes[^1].Settings.Id));
        Assert.Equal([100, 0], plant.Nodes[5].Settings.Stored.Single().Bytes);
        Assert.Equal((15, 0, CanId.Base(0x190)), (plant.Bridges[^1].From, plant.Bridges[^1].To, plant.Bridges[^1].Ids.Single().First));
        Assert.Equal((2, BitRate.Kilo(1000)), (plant.Names.Resolve("level3").Bus, plant.Buses[2].BitRate));
    }

    [Fact]
    public void A_bundle_is_read_without_the_disk_and_must_be_whole()
    {
        var dcf = Folder.Write("a.dcf", Dcf);
        var bundle = Read(Base + "  a: { eds: a.dcf }").Bundle;
        var partial = bundle with { Files = bundle.Files.Where(file => bundle.Roots.Contains(file.Key)).ToDictionary() };

        Assert.Contains("not in the plant's bundle", Assert.Throws<InputException>(() => PlantReader.Read(partial, Models)).Message);
        File.Delete(dcf);
        Assert.Equal(new NodeId(9), PlantReader.Read(bundle, Models).Nodes[^1].Settings.Id);
    }

    [Fact]
    public void A_standalone_file_reads_as_the_same_plant_from_another_folder()
    {
        Folder.Write("vendor/a b.dcf", Dcf);
        Folder.Write("in.csv", "0,1\n1,2");
        Folder.Write("in.log", "");
        var plant = PlantReader.ReadText(Base + """
              a: { eds: vendor\a b.dcf }
            signals: { io.ai1: { csv: in.csv } }
            steps: [replay: in.log, send: 181#00, write: { io.0x1008: "null" }, write: { io.0x1008: "é: #\n" }]
            faults: [{ fault: hang, target: io, at: 1s }]
            campaign: { choose-from: [{ fault: hang }] }
            """, Folder.Root, Models);
        var added = Faults.Read(plant, "{ fault: bus-cut, nodes: [io, a], at: 2s }");

        var text = PlantWriter.Standalone(plant, [added], ulong.MaxValue, SimTime.FromSeconds(5L), Folder.PathOf("out"));
        var copy = PlantReader.Read([Folder.Write("out/again.yaml", text)], Models);

        Assert.Contains("../vendor/a b.dcf", text);
        Assert.Equal([.. plant.Faults, added], copy.Faults);
        Assert.Equal(("plant", ulong.MaxValue, "5s", null), (copy.Name, copy.Seed, $"{copy.Length}", copy.Campaign));
        Assert.Equal(Folder.PathOf("in.log"), ((ReplayStep)copy.Steps[0]).Path);
        Assert.Equal(["null", "é: #\n"], copy.Steps.OfType<SdoStep>().Select(step => Encoding.UTF8.GetString(step.Write)));
    }

    [Fact]
    public void Any_encoding_is_read_and_a_stray_byte_spoils_nothing_else()
    {
        const string text = "name: Größe\n" + Base;
        byte[][] files =
            [Encoding.Unicode.GetBytes(text), Encoding.Latin1.GetBytes(text), [.. Encoding.UTF8.GetBytes(text + "# 25 "), 0xB0, (byte)'C']];

        Assert.All(files, bytes => Assert.Equal(
            "Größe", PlantReader.Read(new PlantBundle(["p"], new Dictionary<string, byte[]> { ["p"] = bytes }), Models).Name));
    }

    [Theory]
    [InlineData("  a: { device: box, id: 2 }", "io and a both have ID 2")]
    [InlineData("  a: { device: box, id: 4, stored: { 0x1800.1: 0x182 } }", "0x182 is both the TPDO1 of io and the TPDO1 of a")]
    [InlineData("  a: { device: box, id: 4, bitrate: 125k }", "runs at 125k on a bus of 500k")]
    [InlineData("  a: { device: master, id: 4 }", "both masters")]
    public void Lint_gives_one_warning_for_one_mistake(string node, string expected) =>
        Assert.Contains(expected, Assert.Single(PlantLint.Check(Read(Base + node))).Message);

    [Fact]
    public void Lint_finds_overload_and_a_missing_master()
    {
        // A two-byte frame has at least 63 bits, so a thousand a second need over 125% of 50 kbit/s.
        var plant = Read("buses: { main: 50k }\nnodes: { a: { device: box, id: 4, configure: { 0x1800.2: 254, 0x1800.5: 1 } } }");

        Assert.Collection(
            PlantLint.Check(plant),
            warning => Assert.Contains("has no master", warning.Message),
            warning => Assert.Matches(@"overloaded.* 1[23]\d%", warning.Message));
    }

    [CorpusFact]
    public void Every_vendor_file_makes_a_node()
    {
        foreach (var path in Directory.GetFiles(Corpus.PathOf("eds")).Where(path => !path.EndsWith(".tsv", StringComparison.Ordinal)))
        {
            var plant = Read(Base + $"  a: {{ eds: '{path}', id: 9 }}");
            Assert.Equal("a.0x1000", plant.Names.Resolve("a.1000sub0").Name);
            Assert.DoesNotContain(PlantLint.Check(plant), warning => warning.Message.Contains("duplicate"));
        }
    }
}
