namespace Emulator.Simulation.VirtualTime;

/// <summary>
/// One alarm for each of a fixed number of slots, as a tournament tree: each inner node holds the earlier of its two
/// children. Ties go to the lower slot, so the order depends on the alarms alone and not on how they were set.
/// </summary>
internal sealed class AlarmQueue
{
    private readonly Alarm[] _tree;
    private readonly int _leaves;

    public AlarmQueue(int slots)
    {
        _leaves = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Max(slots, 1));
        _tree = new Alarm[2 * _leaves];
        Array.Fill(_tree, new Alarm(long.MaxValue, 0));
    }

    public SimTime Earliest => new(_tree[1].Time);

    public int EarliestSlot => _tree[1].Slot;

    public void Set(int slot, SimTime time)
    {
        var tree = _tree;
        var at = _leaves + slot;
        if (tree[at].Time == time.Nanoseconds)
        {
            return;
        }

        tree[at] = new Alarm(time.Nanoseconds, slot);
        for (; at > 1; at >>= 1)
        {
            var left = at & ~1;
            tree[at >> 1] = tree[left + (tree[left + 1].Time < tree[left].Time ? 1 : 0)];
        }
    }

    private readonly record struct Alarm(long Time, int Slot);
}
