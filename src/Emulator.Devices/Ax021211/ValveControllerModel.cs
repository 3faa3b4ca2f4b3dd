using Emulator.CanOpen.Application;
using Emulator.Devices.Axiomatic;

namespace Emulator.Devices.Ax021211;

internal sealed class ValveControllerModel : AxiomaticModel
{
    public override string Name => "ax021211";

    public override string Summary => "Axiomatic valve controller: ten outputs, with PID loops, lookup tables, logic and math";

    public override Device Create(DeviceSetup setup) => new ValveController();
}
