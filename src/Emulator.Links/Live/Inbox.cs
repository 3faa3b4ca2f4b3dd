using System.Diagnostics;

namespace Emulator.Links.Live;

/// <summary>Work that other threads hand to the plant's thread, which sleeps here.</summary>
internal sealed class Inbox<T>
{
    private readonly object _gate = new();
    private List<T> _waiting = [];
    private List<T> _taken = [];
    private volatile bool _isRinging;

    public void Post(T work)
    {
        lock (_gate)
        {
            _waiting.Add(work);
            Ring();
        }
    }

    /// <summary>Ends the present or the next wait.</summary>
    public void Ring()
    {
        lock (_gate)
        {
            _isRinging = true;
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>All that waits, oldest first. The list is valid until the next call.</summary>
    public List<T> Take()
    {
        lock (_gate)
        {
            _taken.Clear();
            (_waiting, _taken, _isRinging) = (_taken, _waiting, false);
            return _taken;
        }
    }

    /// <summary>Waits for work, or for the time rounded up to whole milliseconds.</summary>
    public void Sleep(TimeSpan time)
    {
        lock (_gate)
        {
            if (!_isRinging)
            {
                Monitor.Wait(_gate, (int)Math.Ceiling(time.TotalMilliseconds));
            }
        }
    }

    /// <summary>Waits for work, or for a time too short to sleep for.</summary>
    public void Spin(TimeSpan time)
    {
        for (var start = Stopwatch.GetTimestamp(); !_isRinging && Stopwatch.GetElapsedTime(start) < time;)
        {
            Thread.SpinWait(20);
        }
    }
}
