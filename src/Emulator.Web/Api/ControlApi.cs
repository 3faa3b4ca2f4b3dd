using Emulator.Can;
using Emulator.CanOpen;
using Emulator.Links.Live;
using Emulator.Plants.Yaml;
using Emulator.Simulation.Protocol;

namespace Emulator.Web.Api;

/// <summary>The pace, and the frames that the tester sends on request.</summary>
internal sealed class ControlApi(LivePlant live)
{
    public async Task<object> SetPaceAsync(Call call)
    {
        var body = await call.FieldsAsync("speed paused");
        await live.SetPaceAsync(body["speed"]?.Number(), body["paused"]?.Flag());
        return StatusApi.Describe(live.Pace);
    }

    public async Task SendNmtAsync(Call call)
    {
        var body = await call.FieldsAsync("command node bus");
        body.Exclude("node", "bus");
        var (command, node) = (body.Need("command").OneOf("command", Nmt.Commands), body.IfGiven("node")?.Text());
        var bus = body.IfGiven("bus") is { } named ? live.Plant.BusNamed(named.Text()) : null;
        await (bus is null ? live.SendNmtAsync(command, node) : live.SubmitAsync(bus.Index, new SendNmt(command)));
    }

    public async Task SendFrameAsync(Call call)
    {
        var bus = call.Bus;
        var frame = CanFrame.Parse((await call.FieldsAsync("frame")).Need("frame").Text());
        await live.SubmitAsync(bus.Index, new SendFrame(frame));
    }
}
