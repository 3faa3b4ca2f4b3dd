using Akka.Actor;

namespace Emulator.Simulation.Actors;

/// <summary>The parent of a plant's segments on this host. It runs on an ordinary dispatcher.</summary>
internal sealed class PlantActor(IReadOnlyList<(string Name, Props Props)> segments, TaskCompletionSource<IActorRef[]> created) : UntypedActor
{
    /// <summary>A user's name as an actor's, whatever characters it has.</summary>
    public static string NameOf(string kind, string name) => $"{kind}-{Uri.EscapeDataString(name)}";

    protected override void PreStart() => created.SetResult([.. segments.Select(segment => Context.ActorOf(segment.Props, segment.Name))]);

    protected override void OnReceive(object message) => Unhandled(message);
}

/// <summary>Makes actors by calling a function, which is much quicker than Akka's reflection on a constructor.</summary>
internal sealed class Producer<T>(Func<T> create) : IIndirectActorProducer
    where T : ActorBase
{
    public Type ActorType => typeof(T);

    public ActorBase Produce() => create();

    public void Release(ActorBase actor)
    {
    }
}

internal static class SegmentProps
{
    /// <summary>The properties of an actor that runs on a segment's dispatcher.</summary>
    public static Props Of<T>(this Wiring wiring, Func<T> create)
        where T : ActorBase => Props.CreateBy(new Producer<T>(create)).WithDispatcher(wiring.Clock.Id);
}
