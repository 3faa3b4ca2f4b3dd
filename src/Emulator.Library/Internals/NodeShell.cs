using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Application;
using Emulator.CanOpen.Errors;
using Emulator.CanOpen.Runtime;

namespace Canemu.Internals;

/// <summary>The device that the emulator sees in place of a user's class. It calls that class, and knows when the class may act.</summary>
internal sealed class NodeShell(NodeLogic logic) : Device
{
    private static readonly CommunicationPolicy Unreacting = new UnreactingPolicy();

    private int _depth;

    public override DeviceInfo Info { get; } = new("", logic.GetType().Name) { SupportsLss = logic is CanOpenDevice };

    public override bool SpeaksCanOpen => logic is CanOpenDevice;

    public override CommunicationPolicy Policy => SpeaksCanOpen ? CommunicationPolicy.Standard : Unreacting;

    /// <summary>Whether the user's constructor has ended.</summary>
    public bool IsBuilt { get; set; }

    /// <summary>What the user's code threw first, which has the stack trace that the run's failure lacks.</summary>
    public Exception? Thrown { get; private set; }

    public void RequireConstructor()
    {
        if (IsBuilt)
        {
            throw new InvalidOperationException($"{Info.Product} can only declare things in its constructor.");
        }
    }

    /// <summary>Outside its actor's turn a node has no present time, and nobody would carry out what it did.</summary>
    public void RequireTurn()
    {
        if (_depth == 0)
        {
            throw new InvalidOperationException(
                $"{Info.Product} can only act while the emulation calls it. Begin in OnStart, and let a test reach it through an input pin.");
        }
    }

    public void Call(Action hook) => Call(static hook => hook(), hook);

    public void Call<T>(Action<T> hook, T argument)
    {
        _depth++;
        try
        {
            hook(argument);
        }
        catch (Exception error)
        {
            Thrown ??= error;
            throw;
        }
        finally
        {
            _depth--;
        }
    }

    public override void OnReset() => Call(logic.Start);

    // The user's code is not called here: the watchdog powers a node off after that code has thrown.
    public override void OnPowerOff()
    {
        foreach (var pin in Pins.Where(pin => !pin.IsInput))
        {
            pin.Driven = 0;
        }
    }

    public override void OnStateChanged(Emulator.CanOpen.NmtState previous)
    {
        if (logic is CanOpenDevice device)
        {
            Call(device.ChangedState, (NmtState)previous);
        }
    }

    public override void OnSync()
    {
        if (logic is CanOpenDevice device)
        {
            Call(static device => device.Synchronize(), device);
        }
    }

    public override void OnSent(in CanFrame frame)
    {
        if (logic is BusController controller && Node.IsRunning)
        {
            Call(controller.Sent, new Frame(frame));
        }
    }

    public override void Listen(Routes routes)
    {
        if (logic is BusController controller)
        {
            Action<Frame> receive = controller.Receive;
            routes.Ranges(controller.Filter, frame => Call(receive, new Frame(frame)));
        }
    }

    /// <summary>A controller has no NMT state to leave when it goes bus-off.</summary>
    private sealed class UnreactingPolicy : CommunicationPolicy
    {
        public override int? ErrorClassOf(CommunicationError error) => null;
    }
}
