using System.Text.Json;
using Akka.Actor;
using Akka.Configuration;

namespace Emulator.Simulation.Nvm;

/// <summary>
/// Named records in a database, each kept by a persistent actor. The actors have an actor system of their own, which takes
/// about a second to start, and so is started only when a record is first needed. Each call waits for the database.
/// </summary>
internal sealed class RecordStore(Database database) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(70);

    private readonly Dictionary<string, IActorRef> _actors = [];
    private ActorSystem? _system;
    private int _started;

    public Database Database => database;

    /// <summary>Null if there is no such record.</summary>
    public byte[]? Read(string key)
    {
        var recovered = new TaskCompletionSource<byte[]?>(TaskCreationOptions.RunContinuationsAsynchronously);
        Forget(key);
        _system ??= StartSystem();
        _actors[key] = _system.ActorOf(Props.Create(() => new RecordActor(key, recovered)), $"{Uri.EscapeDataString(key)}-{++_started}");
        Await(recovered.Task, key);
        return recovered.Task.Result;
    }

    /// <param name="content">Null erases the record.</param>
    public void Write(string key, byte[]? content)
    {
        if (!_actors.ContainsKey(key))
        {
            Read(key);
        }

        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _actors[key].Tell(new RecordActor.Write(content, done), ActorRefs.NoSender);
        Await(done.Task, key);
    }

    /// <summary>Stops a record's actor, and so frees its memory.</summary>
    public void Forget(string key)
    {
        if (_actors.Remove(key, out var actor))
        {
            _system?.Stop(actor);
        }
    }

    public void Dispose()
    {
        _system?.Terminate();
        database.Dispose();
    }

    // A JSON string is a valid HOCON string, so no path or password can break out of its quotes.
    private ActorSystem StartSystem() => ActorSystem.Create(
        "canemu-store",
        ConfigurationFactory.ParseString(
                $$"""akka.persistence.snapshot-store.sql { provider-name = "{{database.Provider}}", connection-string = "{{JsonEncodedText.Encode(database.ConnectionString)}}" }""")
            .WithFallback(Engine.Settings("persistence")).WithFallback(Engine.Settings("local"))
            .WithFallback(Akka.Persistence.Sql.SqlPersistence.DefaultConfiguration));

    private void Await(Task task, string key)
    {
        try
        {
            task.WaitAsync(Patience).GetAwaiter().GetResult();
        }
        catch (Exception error)
        {
            Forget(key);
            throw database.Explain(error);
        }
    }
}
