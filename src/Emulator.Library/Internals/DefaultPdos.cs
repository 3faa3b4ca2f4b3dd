using Emulator.CanOpen;
using Emulator.CanOpen.Objects;

namespace Canemu.Internals;

/// <summary>The four PDOs each way of the predefined connection set (CiA 301, 7.3.3). Those that map nothing are invalid.</summary>
internal sealed class DefaultPdos(ObjectDictionary od)
{
    private const int Count = 4;
    private const int MostEntries = 8;
    private const int MostBytes = 8;
    private const uint FirstTransmitted = 0x180;
    private const uint FirstReceived = 0x200;
    private const uint Spacing = 0x100;

    private readonly Dictionary<(int Number, bool IsReceived), Entry[]> _mapped = [];

    public void Map(int number, ObjectEntry[] mapped, bool isReceived)
    {
        var entries = Array.ConvertAll(mapped, entry => entry.Entry);
        var problem = entries.Any(entry => od.Find(entry.Address) != entry) ? "maps an object of another device"
            : entries.Any(entry => !entry.IsMappable || (isReceived && !entry.IsWritable))
                ? $"can map only {(isReceived ? "" : "readings and ")}setpoints"
            : entries.Sum(entry => entry.Type.Bytes()) > MostBytes ? $"maps more than {MostBytes} bytes"
            : !_mapped.TryAdd((number.Within(1, Count, nameof(number)), isReceived), entries) ? "is declared twice"
            : null;
        if (problem is not null)
        {
            throw new ArgumentException($"{(isReceived ? "RPDO" : "TPDO")}{number} {problem}.");
        }
    }

    public void Declare()
    {
        for (var number = 1; number <= Count; number++)
        {
            var (received, transmitted) = (_mapped.GetValueOrDefault((number, true), []), _mapped.GetValueOrDefault((number, false), []));
            od.Rpdo(number, CobIdOf(FirstReceived, number, received));
            od.RpdoMapping(number, MostEntries, received);
            od.Tpdo(number, CobIdOf(FirstTransmitted, number, transmitted));
            od.TpdoMapping(number, MostEntries, transmitted);
        }
    }

    private static uint CobIdOf(uint first, int number, Entry[] mapped) =>
        (first + (Spacing * (uint)(number - 1))) | (mapped.Length == 0 ? CobId.InvalidFlag : 0);
}
