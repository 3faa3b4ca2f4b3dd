using System.CommandLine;
using Emulator.CanOpen.Eds;
using Emulator.Cli.Terminal;

namespace Emulator.Cli.Commands;

internal sealed class EdsCommand : Command
{
    private readonly Argument<string> _name = new("NAME") { Description = "A built-in device" };

    public EdsCommand()
        : base("eds", "Print a built-in device's EDS")
    {
        Add(_name);
        SetAction(parsed =>
        {
            var model = DevicesCommand.Find(parsed.GetRequiredValue(_name));
            var device = DevicesCommand.Build(model);
            Console.Out.Write(EdsWriter.Write(device.Info, device.Od, $"{model.Name}.eds"));
        });
        this.WithExamples("canemu eds ax021211 > ax021211.eds");
    }
}
