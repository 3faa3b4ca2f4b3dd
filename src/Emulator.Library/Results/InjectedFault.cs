namespace Canemu;

/// <summary>A fault that <see cref="Emulation.Inject"/> has started.</summary>
public sealed class InjectedFault
{
    private readonly Action _clear;

    internal InjectedFault(Action clear) => _clear = clear;

    /// <summary>Ends it now, unless it has ended already.</summary>
    public void Clear() => _clear();
}
