namespace Emulator.Web.Recording;

/// <summary>The newest items of a sequence, by their numbers in it. It takes memory only as it fills.</summary>
internal sealed class Ring<T>(int capacity)
{
    private readonly List<T> _items = [];
    private long _origin;

    /// <summary>The number of the oldest item that is kept.</summary>
    public long First => Next - _items.Count;

    /// <summary>The number that the next item will get.</summary>
    public long Next { get; private set; }

    public T this[long number]
    {
        get => _items[PlaceOf(number)];
        set => _items[PlaceOf(number)] = value;
    }

    public void Add(T item)
    {
        if (_items.Count < capacity)
        {
            _items.Add(item);
        }
        else
        {
            this[Next] = item;
        }

        Next++;
    }

    /// <summary>Leaves a gap, and forgets what came before it.</summary>
    public void SkipTo(long number)
    {
        if (number > Next)
        {
            _items.Clear();
            _origin = Next = number;
        }
    }

    /// <summary>A copy of what is kept from a number on.</summary>
    public Stretch<T> From(long number)
    {
        var first = Math.Clamp(number, First, Next);
        var items = new T[Next - first];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = this[first + i];
        }

        return new Stretch<T>(first, items);
    }

    private int PlaceOf(long number) => (int)((number - _origin) % capacity);
}

/// <summary>Consecutive items of a sequence, beginning with the one numbered <paramref name="First"/>.</summary>
internal readonly record struct Stretch<T>(long First, T[] Items)
{
    public long Next => First + Items.Length;
}
