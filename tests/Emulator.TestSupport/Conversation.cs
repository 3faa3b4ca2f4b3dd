using Emulator.Can;

namespace Emulator.TestSupport;

/// <summary>Short ways to write what passes between a test and its <see cref="Bench"/>.</summary>
internal static class Conversation
{
    /// <summary>Plays lines such as <c>603#4000100000000000 > 583#4300100091010200</c>: a frame, and all that the node sends in return.</summary>
    public static void Talk(this Bench bench, params string[] lines)
    {
        foreach (var line in lines)
        {
            var frames = line.Split([' ', '>'], StringSplitOptions.RemoveEmptyEntries);
            bench.Send(frames[0]);
            Assert.Equal(frames[1..], bench.Take());
        }
    }

    /// <summary>Waits, and checks all that the node has sent.</summary>
    public static void After(this Bench bench, string duration, params string[] frames)
    {
        bench.Wait(duration);
        Assert.Equal(frames, bench.Take());
    }

    /// <summary>Starts the node and drops what it sends on starting.</summary>
    public static void StartQuietly(this Bench bench)
    {
        bench.Start();
        bench.Take();
    }

    public static void Controller(this Bench bench, ErrorState state) => bench.Turn(() => bench.Node.Errors.OnControllerState(state));

    /// <summary>Maps a PDO by the five steps of CiA 301, 7.5.2.36.</summary>
    public static void Map(this Bench bench, int communicationIndex, params uint[] entries)
    {
        var (cobId, mapping) = ((uint)bench.Read(communicationIndex, 1), communicationIndex + 0x200);
        bench.Write(communicationIndex, 1, cobId | 0x8000_0000);
        bench.Write(mapping, 0, 0);
        foreach (var (at, entry) in entries.Index())
        {
            bench.Write(mapping, at + 1, entry);
        }

        bench.Write(mapping, 0, entries.Length);
        bench.Write(communicationIndex, 1, cobId & 0x7FFF_FFFF);
    }
}
