using System.Text.Json;

namespace Emulator.Campaigns.Progress;

/// <summary>The record from which a campaign goes on. One process has it at a time, and replaces it in one step.</summary>
internal sealed class ProgressFile : IDisposable
{
    public const string Name = "progress.canemu";

    private static readonly Seal Format = new("canemu-campaign", 1);

    private static readonly JsonSerializerOptions Json =
        new(JsonSerializerOptions.Web) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    private readonly string _path;
    private readonly CampaignIdentity _identity;
    private readonly FileStream _claim;

    /// <exception cref="InputException">The folder cannot be written.</exception>
    /// <exception cref="RunBrokenException">Another campaign is using it.</exception>
    public ProgressFile(string folder, CampaignIdentity identity)
    {
        (_path, _identity) = (Path.Combine(folder, Name), identity);
        if (File.Exists(folder))
        {
            throw new InputException("this is a file, not a folder", new SourceLocation(folder));
        }

        Files.CheckWritable($"{_path}.{Environment.ProcessId}");
        try
        {
            _claim = new FileStream(_path + ".lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(_path + ".lock"))
        {
            throw new RunBrokenException($"{folder}: another campaign is running in this folder", error);
        }
    }

    /// <returns>An empty tally if there is no file yet.</returns>
    /// <exception cref="InputException">It is damaged, newer, or of another campaign.</exception>
    public Tally Load()
    {
        const string Advice = "so it was left as it is: name another folder with --out, or delete this one";
        if (!Path.Exists(_path))
        {
            return new Tally();
        }

        try
        {
            var saved = JsonSerializer.Deserialize<Saved>(Format.Unwrap(File.ReadAllBytes(_path), _path), Json)
                ?? throw new InvalidDataException("it is empty");
            return saved.Campaign.DifferenceFrom(_identity) is { } difference
                ? throw new InputException($"this is of a campaign with {difference}, {Advice}", new SourceLocation(_path))
                : saved.Tally;
        }
        catch (Exception error) when (error is InvalidDataException or JsonException || Files.IsTrouble(error))
        {
            throw new InputException($"this is damaged ({error.Message}), {Advice}", new SourceLocation(_path));
        }
    }

    public void Save(Tally tally) =>
        Files.Replace(_path, stream => stream.Write(Format.Wrap(JsonSerializer.SerializeToUtf8Bytes(new Saved(_identity, tally), Json))));

    public void Dispose() => _claim.Dispose();

    private sealed record Saved(CampaignIdentity Campaign, Tally Tally);
}
