namespace Emulator.Devices;

/// <summary>The built-in devices. A model with a parameterless constructor is found without being listed anywhere.</summary>
internal static class DeviceCatalog
{
    public static IReadOnlyList<DeviceModel> BuiltIn { get; } =
    [
        .. typeof(DeviceCatalog).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(DeviceModel)) && !type.IsAbstract && type.GetConstructor(Type.EmptyTypes) is not null)
            .Select(Activator.CreateInstance)
            .OfType<DeviceModel>()
            .OrderBy(model => model.Name, StringComparer.Ordinal),
    ];
}
