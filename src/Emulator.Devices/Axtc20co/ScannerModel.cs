using Emulator.CanOpen.Application;
using Emulator.Devices.Axiomatic;

namespace Emulator.Devices.Axtc20co;

internal sealed class ScannerModel : AxiomaticModel
{
    private const string Sensors = "sensors";

    private static readonly string[] Keys = [.. Enumerable.Range(1, ScannerObjects.Channels).Select(number => $"{Sensors}.tc{number}")];

    public override string Name => "axtc20co";

    public override string Summary => "Axiomatic thermocouple scanner: twenty channels of eight types, with averages and thresholds";

    public override IReadOnlyList<string> OptionKeys => [Sensors];

    public override Device Create(DeviceSetup setup)
    {
        var fitted = new SensorType?[ScannerObjects.Channels];
        foreach (var option in setup.Options)
        {
            fitted[ChannelOf(option)] = TypeOf(option);
        }

        return new Scanner(fitted);
    }

    private static int ChannelOf(DeviceOption option) => Array.IndexOf(Keys, option.Key) is >= 0 and var channel
        ? channel
        : throw new InputException(
            option.Key == Sensors
                ? "sensors gives a type to each pin, as in sensors: { tc1: K }"
                : $"'{option.Key}' names no channel{Spelling.Hint(option.Key, Keys)}",
            option.Location);

    private static SensorType TypeOf(DeviceOption option) => Enum.GetNames<SensorType>().Contains(option.Value, StringComparer.OrdinalIgnoreCase)
        ? Enum.Parse<SensorType>(option.Value, ignoreCase: true)
        : throw new InputException($"'{option.Value}' is not a thermocouple type; expected one of B, E, J, K, N, R, S, T", option.Location);
}
