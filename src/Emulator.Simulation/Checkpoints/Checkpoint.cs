using System.IO.Compression;
using System.Text.Json;
using Emulator.Plants;
using Emulator.Simulation.Running;

namespace Emulator.Simulation.Checkpoints;

/// <summary>All that is needed to go on with a run. As a file it is a sealed zip archive of JSON and the plant's files.</summary>
/// <param name="Attachments">What the run's outputs need to go on, by name.</param>
internal sealed record Checkpoint(PlantBundle Bundle, RunSettings Settings, RunState State, IReadOnlyDictionary<string, byte[]> Attachments)
{
    private static readonly Seal Format = new("canemu-checkpoint", 1);

    public byte[] ToBytes()
    {
        using var archive = new MemoryStream();
        using (var zip = new ZipArchive(archive, ZipArchiveMode.Create, leaveOpen: true))
        {
            void Add(string name, byte[] content)
            {
                using var entry = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(content);
            }

            var manifest = new Manifest(
                State.Time.Nanoseconds, Settings.Seed, Settings.Length?.Nanoseconds, State.Segments.Count, Bundle.Roots, [.. Bundle.Files.Keys], [.. Attachments.Keys]);
            Add("manifest.json", JsonSerializer.SerializeToUtf8Bytes(manifest, JsonSerializerOptions.Web));
            Add("run.json", State.Run);
            State.Segments.Index().ToList().ForEach(segment => Add($"buses/{segment.Index}.json", segment.Item));
            manifest.Files.Index().ToList().ForEach(file => Add($"files/{file.Index}", Bundle.Files[file.Item]));
            Attachments.ToList().ForEach(attachment => Add($"attachments/{attachment.Key}", attachment.Value));
        }

        return Format.Wrap(archive.ToArray());
    }

    /// <exception cref="InvalidDataException">It is damaged.</exception>
    /// <exception cref="InputException">A newer release wrote it.</exception>
    public static Checkpoint Read(byte[] bytes, string name)
    {
        using var zip = new ZipArchive(new MemoryStream(Format.Unwrap(bytes, name)));
        var manifest = ReadManifest(Extract(zip, "manifest.json"));
        return new Checkpoint(
            new PlantBundle(manifest.Roots, manifest.Files.Index().ToDictionary(file => file.Item, file => Extract(zip, $"files/{file.Index}"))),
            new RunSettings(manifest.Seed) { Length = manifest.LengthNs is { } length ? new SimTime(length) : null },
            new RunState(new SimTime(manifest.TimeNs), Extract(zip, "run.json"), [.. Enumerable.Range(0, manifest.Buses).Select(bus => Extract(zip, $"buses/{bus}.json"))]),
            manifest.Attachments.ToDictionary(attachment => attachment, attachment => Extract(zip, $"attachments/{attachment}")));
    }

    private static Manifest ReadManifest(byte[] json)
    {
        try
        {
            return JsonSerializer.Deserialize<Manifest>(json, JsonSerializerOptions.Web) is { Roots: not null, Files: not null, Attachments: not null, Buses: > 0 } manifest
                ? manifest
                : throw new InvalidDataException("its manifest is incomplete");
        }
        catch (JsonException error)
        {
            throw new InvalidDataException($"its manifest is unreadable: {error.Message}", error);
        }
    }

    private static byte[] Extract(ZipArchive zip, string name)
    {
        using var entry = (zip.GetEntry(name) ?? throw new InvalidDataException($"it lacks {name}")).Open();
        using var content = new MemoryStream();
        entry.CopyTo(content);
        return content.ToArray();
    }

    private sealed record Manifest(
        long TimeNs, ulong Seed, long? LengthNs, int Buses, IReadOnlyList<string> Roots, IReadOnlyList<string> Files, IReadOnlyList<string> Attachments);
}
