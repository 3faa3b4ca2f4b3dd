using System.Text.Json;
using Emulator.Plants;
using Emulator.Reports.Outputs;
using Emulator.Simulation.Checkpoints;
using Emulator.Simulation.Nvm;
using Emulator.Simulation.Running;

namespace Emulator.Reports.Soak;

/// <param name="Outputs">Those named on this command line.</param>
/// <param name="Length">A new length for the run.</param>
/// <param name="Until">If given, the run is only looked at: its own outputs, NVM and checkpoints are left alone.</param>
internal sealed record ResumeRequest(string Place, OutputPaths Outputs, string? Nvm, SimTime? Length, SimTime? From, SimTime? Until);

/// <summary>What a checkpoint holds of a job besides the run, and how the job is taken up again.</summary>
internal static class Resumption
{
    private const string JobAttachment = "job.json";
    private const string HistoryAttachment = "history.json";

    public static IReadOnlyDictionary<string, byte[]> Attach(RunPlan plan, CheckpointSchedule schedule, OutputMarks marks)
    {
        string Relative(string path) =>
            Path.GetRelativePath(CheckpointSchedule.BaseOf(schedule.Place), path).Replace(Path.DirectorySeparatorChar, '/');
        var isUrl = plan.Nvm is not null && Database.IsUrl(plan.Nvm);
        var job = new SavedJob(Relative("."), plan.Outputs.Map(Relative), marks, plan.Nvm is null || isUrl ? null : Relative(plan.Nvm), isUrl, schedule.EveryNs, schedule.Keep);
        var attachments = new Dictionary<string, byte[]> { [JobAttachment] = JsonSerializer.SerializeToUtf8Bytes(job, JsonSerializerOptions.Web) };
        if (marks.History is not null)
        {
            attachments[HistoryAttachment] = marks.History;
        }

        return attachments;
    }

    /// <summary>Takes up the newest sound checkpoint, and names the damaged ones in the log.</summary>
    public static RunJob Open(ResumeRequest request, Placement placement)
    {
        var (checkpoint, name) = Find(request);
        if (request.Length < checkpoint.State.Time)
        {
            throw new InputException($"--for is the length of the whole run, which has already come to {checkpoint.State.Time}");
        }

        try
        {
            var saved = JsonSerializer.Deserialize<SavedJob>(checkpoint.Attachments.GetValueOrDefault(JobAttachment) ?? [], JsonSerializerOptions.Web)
                ?? throw new InvalidDataException("it says nothing of the run's outputs");
            var (plan, marks) = Plan(request, saved);
            marks = (marks ?? new OutputMarks(saved.Marks.TimeNs, [], null)) with { History = checkpoint.Attachments.GetValueOrDefault(HistoryAttachment) };
            var plant = PlantReader.Read(checkpoint.Bundle);
            plant = plant with { Steps = Rebased(plant.Steps, Path.Combine(CheckpointSchedule.BaseOf(request.Place), saved.WorkingFolder)) };
            return new RunJob(plant, checkpoint.Settings with { Length = request.Length ?? checkpoint.Settings.Length }, plan, placement, (checkpoint.State, marks));
        }
        catch (Exception error) when (error is InvalidDataException or JsonException)
        {
            throw new InputException($"this checkpoint cannot be used: {error.Message}", new SourceLocation(name));
        }
    }

    private static (Checkpoint Checkpoint, string Name) Find(ResumeRequest request)
    {
        using var store = CheckpointSchedule.Open(request.Place);
        var latest = request.From ?? (request.Until is { Nanoseconds: > 0 } until ? until - new SimTime(1) : request.Until ?? SimTime.Never);
        var checkpoint = store.Newest(
            latest, (name, trouble) => Serilog.Log.Warning("{Name:l} is damaged, so an older checkpoint is tried: {Trouble:l}", name, trouble))
            ?? throw new InputException(
                store.Times.Count == 0 ? "there is no checkpoint here"
                : store.Times[^1] > latest ? $"the oldest checkpoint here is at {store.Times[^1]}, which is too late"
                : "no checkpoint here is sound",
                new SourceLocation(store.Name));
        return (checkpoint, store.NameOf(checkpoint.State.Time));
    }

    private static (RunPlan Plan, OutputMarks? Marks) Plan(ResumeRequest request, SavedJob saved)
    {
        string Rooted(string path) => Path.GetFullPath(Path.Combine(CheckpointSchedule.BaseOf(request.Place), path));
        var (own, named) = (saved.Outputs.Map(Rooted), request.Outputs.Map(Path.GetFullPath));
        if (request.Until is not null)
        {
            return own.Traces.Append(own.Record).Intersect(named.All()).FirstOrDefault() is { } shared
                ? throw new InputException("the run itself wrote this file, and --until would overwrite it: name another", new SourceLocation(shared))
                : (new RunPlan(named) { Nvm = request.Nvm, TracesFrom = request.From ?? SimTime.Zero }, null);
        }

        if (saved.NvmWasAtUrl && request.Nvm is null)
        {
            throw new InputException("this run keeps its NVM in PostgreSQL, and a checkpoint holds no password: give --nvm again");
        }

        var plan = new RunPlan(own.With(named))
        {
            Nvm = request.Nvm ?? (saved.Nvm is null ? null : Rooted(saved.Nvm)),
            Checkpoints = new CheckpointSchedule(request.Place, saved.EveryNs, saved.Keep),
        };
        return (plan, plan.Outputs.Record == own.Record ? saved.Marks : saved.Marks with { Record = null });
    }

    // Replayed traces are not in a checkpoint. Their paths began at the folder that the run was started in.
    private static Step[] Rebased(IEnumerable<Step> steps, string folder) =>
    [
        .. steps.Select(step => step switch
        {
            ReplayStep replay => replay with { Path = Path.GetFullPath(Path.Combine(folder, replay.Path)) },
            RepeatStep repeat => repeat with { Steps = Rebased(repeat.Steps, folder) },
            _ => step,
        }),
    ];

    /// <summary>Paths are relative to the checkpoints' folder, so that it can be moved together with the outputs.</summary>
    private sealed record SavedJob(
        string WorkingFolder, OutputPaths Outputs, OutputMarks Marks, string? Nvm, bool NvmWasAtUrl, long EveryNs, int Keep);
}
