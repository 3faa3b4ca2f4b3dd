using System.Numerics;
using Canemu.Internals;
using Emulator.CanOpen;
using Emulator.CanOpen.Errors;
using Emulator.CanOpen.Objects;

namespace Canemu;

/// <summary>
/// A device of your own. Its constructor declares its objects, PDOs, pins and timers, and the emulator gives it NMT, SDO, four PDOs each
/// way, SYNC, TIME, EMCY, heartbeats, guarding, store and restore, and LSS.
/// </summary>
public abstract class CanOpenDevice : NodeLogic
{
    private const int FirstOwnIndex = 0x2000;
    private const int HighestSub = 254;
    private const int ErrorsKept = 8;
    private const int StorageGroups = 4;
    private const int HeartbeatsWatched = 8;
    private const int EmergencyInfoBits = 40;

    private readonly DefaultPdos _pdos;
    private readonly OrderedDictionary<int, Emergency> _errors = [];

    /// <summary>A device with these values in 1000h and 1018h.</summary>
    protected CanOpenDevice(uint deviceType = 0, uint vendorId = 0, uint productCode = 0, uint revision = 0)
    {
        _pdos = new DefaultPdos(Od);
        Od.Mandatory(deviceType, new Identity(vendorId, productCode, revision, Serial: 0));
        Od.ErrorField(ErrorsKept);
        Od.SyncCobId();
        Od.SyncPeriod();
        Od.Guarding();
        Od.StoreAndRestore(StorageGroups);
        Od.TimeCobId();
        Od.EmergencyCobId();
        Od.EmergencyInhibitTime();
        Od.HeartbeatConsumer(HeartbeatsWatched);
        Od.HeartbeatProducer();
        Od.ErrorBehaviour(classes: 1);
    }

    /// <summary>Its NMT state.</summary>
    protected NmtState State => (NmtState)Shell.Node.State;

    /// <summary>Its node ID; 255 while it waits for LSS.</summary>
    protected int NodeId => Shell.Node.Id.Value;

    private ObjectDictionary Od => Shell.Od;

    internal override void Complete() => _pdos.Declare();

    internal override void Start()
    {
        _errors.Clear();
        base.Start();
    }

    internal void ChangedState(NmtState previous)
    {
        // A reset of communication forgets the errors, though the application still has them.
        foreach (var error in _errors.Values.Where(_ => previous == NmtState.Booting))
        {
            Shell.Node.Emergencies.Set(error, active: true);
        }

        OnStateChanged(previous);
    }

    internal void Synchronize() => OnSync();

    /// <summary>Declares a read-write object that 1010h stores. Indices start at 2000h; a sub-index above 0 makes a record.</summary>
    protected ObjectEntry<T> Parameter<T>(int index, int sub, string name, T initial = default)
        where T : unmanaged, INumber<T> => new(Shell, Declare<T>(index, sub, name).Default(initial));

    /// <summary>Declares a read-only object that TPDOs can map. Indices are as for <see cref="Parameter"/>.</summary>
    protected ObjectEntry<T> Reading<T>(int index, int sub, string name)
        where T : unmanaged, INumber<T> => new(Shell, Declare<T>(index, sub, name).ReadOnly().Mappable());

    /// <summary>Declares a read-write object that RPDOs can map, and that is never stored. Indices are as for <see cref="Parameter"/>.</summary>
    protected ObjectEntry<T> Setpoint<T>(int index, int sub, string name)
        where T : unmanaged, INumber<T> => new(Shell, Declare<T>(index, sub, name).WithAccess(Access.ReadWriteOutput).Mappable().Volatile());

    /// <summary>Declares a constant string, such as the device's name in 1008h.</summary>
    protected void Text(int index, string name, string value)
    {
        Shell.RequireConstructor();
        var isName = index is >= 0x1008 and <= 0x100A;
        var item = Od.Find(isName ? index : index.Within(FirstOwnIndex, ushort.MaxValue, nameof(index)));
        Od.Text(item is null ? index : throw Taken(index), name, value);
    }

    /// <summary>Maps readings into TPDO 1 to 4 by default. It is event-driven, on its predefined identifier.</summary>
    protected void Tpdo(int number, params ObjectEntry[] mapped)
    {
        Shell.RequireConstructor();
        _pdos.Map(number, mapped, isReceived: false);
    }

    /// <summary>Maps setpoints into RPDO 1 to 4 by default, on its predefined identifier.</summary>
    protected void Rpdo(int number, params ObjectEntry[] mapped)
    {
        Shell.RequireConstructor();
        _pdos.Map(number, mapped, isReceived: true);
    }

    /// <summary>Raises or clears an error. Only a change sends an EMCY and shows in 1001h and 1003h.</summary>
    /// <param name="code">The error code, by which the error is known.</param>
    /// <param name="active">Whether the error is there now.</param>
    /// <param name="register">Its bits of 1001h, beside the generic one.</param>
    /// <param name="info">The five manufacturer bytes, first byte lowest.</param>
    protected void SetError(int code, bool active, byte register = 0, ulong info = 0)
    {
        Shell.RequireTurn();
        ArgumentOutOfRangeException.ThrowIfGreaterThan(info, DataTypes.Mask(EmergencyInfoBits));
        var error = new Emergency((ushort)code.Within(1, ushort.MaxValue, nameof(code)), (ErrorRegister)register, info);
        if (active ? _errors.TryAdd(code, error) : _errors.Remove(code, out error))
        {
            Shell.Node.Emergencies.Set(error, active);
        }
    }

    /// <summary><see cref="State"/> has changed. After each boot-up message, <paramref name="previous"/> is booting.</summary>
    protected virtual void OnStateChanged(NmtState previous)
    {
    }

    /// <summary>A SYNC has come. Synchronous RPDOs have been applied, and TPDOs are sampled next.</summary>
    protected virtual void OnSync()
    {
    }

    private static ArgumentException Taken(int index) => new($"0x{index:X4} is declared twice, or both with sub-index 0 and with others.");

    private Var<T> Declare<T>(int index, int sub, string name)
        where T : unmanaged, INumber<T>
    {
        Shell.RequireConstructor();
        var item = Od.Find(index.Within(FirstOwnIndex, ushort.MaxValue, nameof(index)));
        if (item is not null && (item.Kind != ObjectKind.Record || item[sub] is not null))
        {
            throw Taken(index);
        }

        if (sub.Within(0, HighestSub, nameof(sub)) == 0)
        {
            return Od.Var<T>(index, name);
        }

        item ??= Od.Record(index, name, sub);
        var field = item.Field<T>(sub, name);
        ((Var<byte>)item.Entries[0]).Default(item.Entries[^1].Address.Sub);
        return field;
    }
}
