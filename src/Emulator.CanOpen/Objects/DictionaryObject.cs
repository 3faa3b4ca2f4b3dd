namespace Emulator.CanOpen.Objects;

/// <summary>The object codes that hold data (CiA 301, 7.4.3).</summary>
internal enum ObjectKind : byte
{
    Domain = 2,
    Variable = 7,
    Array = 8,
    Record = 9,
}

/// <summary>One index of a dictionary, with its entries in order of sub-index.</summary>
[NotSaved]
internal sealed class DictionaryObject(ushort index, string name, ObjectKind kind)
{
    private readonly List<Entry> _entries = [];

    public ushort Index { get; } = index;

    public string Name { get; } = name;

    public ObjectKind Kind { get; } = kind;

    public IReadOnlyList<Entry> Entries => _entries;

    public Entry? this[int sub] =>
        sub < _entries.Count && _entries[sub].Address.Sub == sub ? _entries[sub] : _entries.Find(entry => entry.Address.Sub == sub);

    public T Add<T>(T entry)
        where T : Entry
    {
        var at = _entries.Count;
        while (at > 0 && _entries[at - 1].Address.Sub > entry.Address.Sub)
        {
            at--;
        }

        if (at > 0 && _entries[at - 1].Address == entry.Address)
        {
            throw new InvalidOperationException($"{entry.Address} is declared twice");
        }

        _entries.Insert(at, entry);
        return entry;
    }
}
