namespace Emulator.Basics;

/// <summary>
/// Keeps a field, or every field of this type, out of checkpoints: it is fixed when the plant is built, belongs to
/// another owner, is empty between instants, or is worked out again by <see cref="IRestorable.Restored"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Field | AttributeTargets.Property)]
internal sealed class NotSavedAttribute : Attribute;

/// <summary>State with caches or lookup tables to rebuild once a checkpoint has been loaded.</summary>
internal interface IRestorable
{
    void Restored();
}
