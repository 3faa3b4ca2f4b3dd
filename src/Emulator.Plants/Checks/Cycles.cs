namespace Emulator.Plants.Checks;

/// <summary>Finds a loop in a directed graph, without recursion, since a chain may be as long as the plant.</summary>
internal static class Cycles
{
    /// <summary>The vertices of the first loop that can be reached from <paramref name="starts"/>, in order; or null.</summary>
    public static List<T>? Find<T>(IEnumerable<T> starts, Func<T, IEnumerable<T>> next)
        where T : notnull
    {
        var isOnPath = new Dictionary<T, bool>();
        var path = new List<T>();
        var ways = new Stack<IEnumerator<T>>([starts.GetEnumerator()]);
        while (ways.TryPeek(out var way))
        {
            if (!way.MoveNext())
            {
                ways.Pop().Dispose();
                if (path.Count > 0)
                {
                    isOnPath[path[^1]] = false;
                    path.RemoveAt(path.Count - 1);
                }
            }
            else if (isOnPath.TryAdd(way.Current, true))
            {
                path.Add(way.Current);
                ways.Push(next(way.Current).GetEnumerator());
            }
            else if (isOnPath[way.Current])
            {
                return path[path.IndexOf(way.Current)..];
            }
        }

        return null;
    }
}
