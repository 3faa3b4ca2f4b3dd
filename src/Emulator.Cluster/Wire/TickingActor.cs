using Akka.Actor;

namespace Emulator.Cluster.Wire;

/// <summary>An actor that looks around at once, and then every <see cref="Network.Tick"/>. Ticks that it missed are not made up.</summary>
internal abstract class TickingActor : UntypedActor, IWithTimers
{
    private static readonly object Due = new();

    public ITimerScheduler Timers { get; set; } = null!;

    protected abstract void OnTick();

    protected abstract void OnMessage(object message);

    protected override void PreStart() => Self.Tell(Due);

    protected sealed override void OnReceive(object message)
    {
        if (message == Due)
        {
            Timers.StartSingleTimer(Due, Due, Network.Tick);
            OnTick();
        }
        else
        {
            OnMessage(message);
        }
    }
}
