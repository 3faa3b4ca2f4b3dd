using Canemu.Internals;
using Emulator.CanOpen.Runtime;

namespace Canemu;

/// <summary>A timer in virtual time, by its node's own clock. It stops at a power loss or a reset.</summary>
public sealed class VirtualTimer
{
    private readonly NodeShell _shell;
    private readonly NodeTimer _timer;
    private readonly Action _expired;
    private SimTime _period;

    internal VirtualTimer(NodeShell shell, Action expired) => (_shell, _expired, _timer) = (shell, expired, shell.Timers.Create(Expire));

    /// <summary>Whether it is going to expire.</summary>
    public bool IsRunning => _timer.IsRunning;

    /// <summary>Starts it anew, to expire once. The delay must be above zero.</summary>
    public void Start(TimeSpan delay) => Begin(delay, nameof(delay), repeats: false);

    /// <summary>Starts it anew, to expire after each period. The period must be above zero.</summary>
    public void Repeat(TimeSpan period) => Begin(period, nameof(period), repeats: true);

    /// <summary>Stops it, if it is running.</summary>
    public void Stop()
    {
        _shell.RequireTurn();
        _timer.Stop();
    }

    private void Begin(TimeSpan span, string parameter, bool repeats)
    {
        _shell.RequireTurn();

        // A timer that started itself again at once would hold the clock still for ever.
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(span, TimeSpan.Zero, parameter);
        var delay = span.ToSimTime(parameter);
        _period = repeats ? delay : SimTime.Zero;
        _timer.Start(delay);
    }

    private void Expire()
    {
        _timer.StartUnlessZero(_period);
        _shell.Call(_expired);
    }
}
