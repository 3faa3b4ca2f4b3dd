namespace Canemu;

/// <summary>A node's state. The last three have the values that heartbeats carry.</summary>
public enum NmtState
{
    /// <summary>It has no power.</summary>
    Off = -1,

    /// <summary>It has not sent its boot-up message yet.</summary>
    Booting = 0,

    /// <summary>Only NMT and heartbeats work.</summary>
    Stopped = 4,

    /// <summary>Every service works. A <see cref="BusController"/> is in this state while it runs.</summary>
    Operational = 5,

    /// <summary>Every service but PDOs works.</summary>
    PreOperational = 127,
}

/// <summary>The commands of NMT node control, with the values that CiA 301 gives them.</summary>
public enum NmtCommand
{
    /// <summary>Enter the operational state.</summary>
    Start = 1,

    /// <summary>Enter the stopped state.</summary>
    Stop = 2,

    /// <summary>Enter the pre-operational state.</summary>
    PreOperational = 128,

    /// <summary>Boot again.</summary>
    Reset = 129,

    /// <summary>Load 1000h to 1FFFh again, and send a boot-up message.</summary>
    ResetCommunication = 130,
}
