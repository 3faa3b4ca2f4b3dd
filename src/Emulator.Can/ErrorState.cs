namespace Emulator.Can;

/// <summary>A controller's standing under fault confinement (ISO 11898-1), with the customary warning level.</summary>
internal enum ErrorState : byte
{
    Active,
    Warning,
    Passive,
    BusOff,
}
