using System.Text;
using Emulator.CanOpen;
using Emulator.CanOpen.Objects;

namespace Emulator.Devices.Axtc20co.Terminal;

/// <summary>The longer texts of the console. The manual shows them only as pictures, so their layout is assumed.</summary>
internal static class Pages
{
    private const string NewLine = "\r\n";

    public static string Banner(Scanner device) =>
        $"{NewLine}AXTC20CO thermocouple scanner with CANopen, revision 0x{Identity.Of(device.Od).Revision:X8}";

    public static string MainMenu(Scanner device) => string.Join(
        NewLine,
        "",
        "Main Menu",
        "V: View Object Dictionary",
        "D: Default Object Dictionary",
        "T: Toggle RS-232 Stream On/Off",
        "S: Show/Stop Diagnostics",
        "L: Load New Software",
        "M: Main Menu (this)",
        $"->Node Id = {device.Node.Id.Value}",
        $"->Baudrate = {device.Node.BitRate.BitsPerSecond / 1000} [kbps]",
        StateOf(device));

    public static string Diagnostics(Scanner device)
    {
        var objects = device.Objects;
        var text = new StringBuilder($"{NewLine}Diagnostics{NewLine}{StateOf(device)}, supply {objects.Supply.Value:F1} V{NewLine}");
        text.Append($"Input Type       uV   FV [C]     PV Status{NewLine}");
        for (var bank = 1; bank <= ScannerObjects.Banks; bank++)
        {
            text.Append($"CJ{bank}{objects.ColdJunctions.FieldValue[bank],25:F3}{objects.ColdJunctions.ProcessValue[bank],7}{NewLine}");
            foreach (var sub in device.ChannelsOf(bank).Select(channel => channel.Number))
            {
                text.Append($"TC{sub,-4}{(SensorType)objects.Type[sub],-4}{objects.Microvolts[sub],9}{objects.Inputs.FieldValue[sub],9:F3}");
                text.Append($"{objects.Inputs.ProcessValue[sub],7}    {objects.Status[sub]:X2}h{NewLine}");
            }
        }

        return text.ToString();
    }

    public static bool IsPdoParameter(DictionaryObject item) => item.Index is >= 0x1400 and < 0x1C00;

    public static string Describe(DictionaryObject item)
    {
        string Value(Entry entry) => entry.Type.IsReal() ? $"{(float)entry.Number}" : entry.Type.IsSigned() ? $"{entry.Number}" : $"0x{entry.Raw:X}";
        var lines = item.Entries.Select(entry => $"  {entry.Address.Sub,2}: {Value(entry)}");
        return string.Join(NewLine, lines.Prepend($"{item.Index:X4}h {item.Name}"));
    }

    private static string StateOf(Scanner device) => $"CO: {device.Node.State.Name().ToUpperInvariant()}";
}
