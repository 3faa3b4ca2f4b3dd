using System.Text;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Eds;
using Emulator.CanOpen.Objects;
using Emulator.Devices.Generic;

namespace Emulator.Devices.Tests;

/// <summary>What holds for every built-in device, and for devices made from real EDS files.</summary>
public sealed class CatalogTests
{
    public static TheoryData<string> Names => [.. DeviceCatalog.BuiltIn.Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Nothing_crashes_or_wedges(string name) => Storm.NeverWedges(() => Create(name), cases: 25);

    [CorpusFact]
    public void Nothing_crashes_or_wedges_a_device_from_a_real_file()
    {
        var paths = Directory.GetFiles(Corpus.PathOf("eds")).Where(path => Path.GetExtension(path) is ".eds" or ".dcf").ToList();

        Assert.NotEmpty(paths);
        Assert.All(paths, path =>
        {
            var model = new EdsModel(EdsReader.Read(path, File.ReadAllBytes(path)));
            Storm.NeverWedges(() => model.Create(new DeviceSetup()), cases: 4);
        });
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_exported_eds_matches_what_the_device_answers(string name)
    {
        var (fresh, bench, described) = (Create(name), new Bench(Create(name)), new ObjectDictionary());
        var document = EdsReader.Read($"{name}.eds", Encoding.UTF8.GetBytes(EdsWriter.Write(fresh.Info, fresh.Od, $"{name}.eds")));
        document.Declare(described);

        Assert.Empty(document.Warnings);
        Assert.Equal(bench.Node.Od.Entries.Select(entry => entry.Address), described.Entries.Select(entry => entry.Address));
        Assert.All(described.Entries, entry =>
        {
            entry.Reset(bench.Node.Id);
            CheckRead(bench, entry);
            var written = bench.Transfer(entry.Address.Index, entry.Address.Sub, new byte[9]).Abort;
            Assert.Equal(!entry.IsWritable, written == AbortCode.ReadOnly);
        });
    }

    private static void CheckRead(Bench bench, Entry entry)
    {
        var (own, answer) = (bench.Node.Od.Find(entry.Address), bench.Transfer(entry.Address.Index, entry.Address.Sub, null));
        Assert.Equal((own.Type, own.IsMappable), (entry.Type, entry.IsMappable));
        Assert.Equal(entry.IsReadable ? own.Reading?.Invoke() ?? AbortCode.None : AbortCode.WriteOnly, answer.Abort);

        // A measured value has no default to compare with, only a length.
        var isMeasured = entry is { Access: Access.ReadOnly, Address.Index: >= 0x2000, DefaultRaw: 0 } && entry.Type.IsNumber();
        if (answer.Abort == AbortCode.None)
        {
            Assert.Equal(entry.ToBytes().Length, answer.Value.Length);
            Assert.True(isMeasured || entry.ToBytes().SequenceEqual(answer.Value), $"{entry.Address} answers {Convert.ToHexString(answer.Value)}");
        }
    }

    private static Device Create(string name) => DeviceCatalog.BuiltIn.Single(model => model.Name == name).Create(new DeviceSetup());
}
