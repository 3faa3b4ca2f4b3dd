using System.CommandLine;
using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Runtime;
using Emulator.Cli.Terminal;
using Emulator.Devices;

namespace Emulator.Cli.Commands;

internal sealed class DevicesCommand : Command
{
    private readonly Argument<string> _name = new("NAME") { Description = "A device whose pins and objects to list", Arity = ArgumentArity.ZeroOrOne };

    public DevicesCommand()
        : base("devices", "List the built-in devices and their pins")
    {
        Add(_name);
        SetAction(parsed =>
        {
            if (parsed.GetValue(_name) is { } name)
            {
                Describe(Find(name));
            }
            else
            {
                DeviceCatalog.BuiltIn.ToList().ForEach(List);
            }
        });
        this.WithExamples("canemu devices", "canemu devices mcb-560");
    }

    public static DeviceModel Find(string name) =>
        DeviceCatalog.BuiltIn.FirstOrDefault(model => model.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"there is no built-in device '{name}'{Spelling.Hint(name, DeviceCatalog.BuiltIn.Select(model => model.Name))}");

    /// <summary>The device as a node has it, with what the services add to its dictionary.</summary>
    public static Device Build(DeviceModel model) =>
        Node.Inspect(model.Create(new DeviceSetup()), new NodeSettings(new NodeId(1), BitRate.Kilo(250))).Device;

    private static void List(DeviceModel model)
    {
        Console.WriteLine($"{model.Name,-15} {model.Summary}");
        var families = Build(model).Pins.GroupBy(pin => pin.Name.TrimEnd("0123456789".ToCharArray()), pin => pin.Name).ToList();
        if (families.Count > 0)
        {
            Console.WriteLine(
                $"{"",-15} pins: {string.Join(", ", families.Select(pins => pins.Count() == 1 ? pins.First() : $"{pins.First()}..{pins.Last()}"))}");
        }
    }

    private static void Describe(DeviceModel model)
    {
        var device = Build(model);
        Console.WriteLine($"{model.Name}: {model.Summary}");
        Console.WriteLine(model.OptionKeys.Count == 0 ? "" : $"Its own keys in a plant: {string.Join(", ", model.OptionKeys)}{Environment.NewLine}");
        foreach (var pin in device.Pins)
        {
            Console.WriteLine(
                $"  {pin.Name,-12} {(pin.IsInput ? "input " : "output")}  {pin.Unit}{(pin.IsInput ? $", {pin.Initial} unless driven" : "")}");
        }

        Console.Write(device.Pins.Count == 0 ? "" : Environment.NewLine);
        foreach (var item in device.Od.Objects.Where(item => item.Entries.Count > 0))
        {
            var last = item.Entries[^1];
            var shape = item.Kind == ObjectKind.Record
                ? "record"
                : item.Kind == ObjectKind.Array ? $"{last.Type}[{last.Address.Sub}]" : $"{last.Type}";
            Console.WriteLine($"  0x{item.Index:X4}  {shape,-16} {(item.Entries.Any(entry => entry.IsWritable) ? "rw" : "ro")}  {item.Name}");
        }
    }
}
