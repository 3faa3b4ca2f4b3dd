using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Threading.Channels;

namespace Emulator.Links.Live;

/// <summary>Hands what the plant does to any number of readers, and never waits for one.</summary>
internal sealed class Feed<T>
{
    private ImmutableArray<Action<T>> _listeners = [];

    public bool HasListeners => !_listeners.IsEmpty;

    /// <param name="listener">Runs on the plant's thread, so it must be quick and must neither block nor throw.</param>
    public IDisposable Listen(Action<T> listener)
    {
        ImmutableInterlocked.Update(ref _listeners, listeners => listeners.Add(listener));
        return new Removal(() => ImmutableInterlocked.Update(ref _listeners, listeners => listeners.Remove(listener)));
    }

    /// <param name="capacity">How many items may wait. Newer ones are dropped and counted.</param>
    public Subscription<T> Subscribe(int capacity, Predicate<T>? wanted = null) => new(this, capacity, wanted);

    public void Publish(List<T> items)
    {
        foreach (var listener in _listeners)
        {
            foreach (var item in CollectionsMarshal.AsSpan(items))
            {
                listener(item);
            }
        }
    }

    private sealed class Removal(Action remove) : IDisposable
    {
        public void Dispose() => remove();
    }
}

/// <summary>A bounded queue of a feed's items.</summary>
internal sealed class Subscription<T> : IDisposable
{
    private readonly Channel<T> _queue;
    private readonly IDisposable _listening;
    private long _dropped;

    public Subscription(Feed<T> feed, int capacity, Predicate<T>? wanted)
    {
        _queue = Channel.CreateBounded<T>(capacity);
        _listening = feed.Listen(item =>
        {
            if (wanted?.Invoke(item) != false && !_queue.Writer.TryWrite(item))
            {
                Interlocked.Increment(ref _dropped);
            }
        });
    }

    public ChannelReader<T> Reader => _queue.Reader;

    public long Dropped => Interlocked.Read(ref _dropped);

    public void Dispose()
    {
        _listening.Dispose();
        _queue.Writer.TryComplete();
    }
}
