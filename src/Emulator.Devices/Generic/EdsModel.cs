using Emulator.CanOpen;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Eds;

namespace Emulator.Devices.Generic;

/// <summary>A device made from an EDS or DCF: all of its communication, and no application behind the dictionary.</summary>
internal sealed class EdsModel(EdsDocument document) : DeviceModel
{
    public EdsDocument Document => document;

    public override string Name => document.Info.Product;

    public override string Summary => $"{document.Info.Vendor} {document.Info.Product}".Trim();

    public override bool StoresReadOnlyObjects => true;

    public override Device Create(DeviceSetup setup) => new EdsDevice(document);

    private sealed class EdsDevice : Device
    {
        public EdsDevice(EdsDocument document)
        {
            Info = document.Info;
            document.Declare(Od);
        }

        public override DeviceInfo Info { get; }
    }
}
