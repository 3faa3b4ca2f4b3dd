using Emulator.CanOpen;
using Emulator.CanOpen.Objects;
using Emulator.Links.Live;
using Emulator.Plants;
using Emulator.Simulation.Protocol;

namespace Emulator.Links.Tests;

public sealed class LivePlantTests : IDisposable
{
    private readonly LiveRig _rig = new();

    private LivePlant Live => _rig.Live;

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task A_held_input_shows_over_the_bus_and_a_failed_check_does_not_stop_the_plant()
    {
        await Live.HoldAsync("stick.ai0", 2.25);
        await Live.DelayAsync(SimTime.FromMilliseconds(100));

        // The MCB-560 gives 2000 counts per volt.
        Assert.Equal(4500, BitConverter.ToInt16((await Live.SdoAsync("stick", new ObjectAddress(0x6401, 1))).Value), tolerance: 10.0);
        Assert.Equal("stick.ai0 < 2", Assert.Single(Live.Failures).Check);
    }

    [Fact]
    public async Task Faults_start_and_clear_and_subscribers_hear_of_it()
    {
        using var events = Live.Events.Subscribe(capacity: 1, happening => happening.Kind is EventKind.FaultStarted or EventKind.FaultEnded);
        var key = await Live.StartFaultAsync(Faults.Read(Live.Plant, "{ fault: power-loss, target: valves }"));
        Assert.Equal((double)NmtState.Off, (await Live.ReadAsync([Live.Plant.Names.Resolve("valves.state")]))[0]);
        Assert.Equal(key, Assert.Single(await Live.ActiveFaultsAsync()).Key);

        Assert.True(await Live.ClearFaultAsync(key));
        Assert.False(await Live.ClearFaultAsync(key));
        Assert.Equal((EventKind.FaultStarted, 1), ((await events.Reader.ReadAsync()).Kind, events.Dropped));
    }

    [Theory]
    [InlineData("valves.out1", 1, "valves.out1 is an output, which its device drives")]
    [InlineData("valves.state", 1, "valves.state can be read, but not driven")]
    [InlineData("stick.0x1017", 65536, "stick.0x1017 holds 0 to 65535")]
    [InlineData("stick.ai0", double.NaN, "stick.ai0 needs a finite number")]
    [InlineData("stik.ai0", 1, "unknown node 'stik'; did you mean 'stick'?")]
    public async Task What_cannot_be_held_is_refused(string name, double value, string message) =>
        Assert.Equal(message, (await Assert.ThrowsAsync<InputException>(() => Live.HoldAsync(name, value))).Message);

    [Fact]
    public async Task Commands_of_the_run_itself_and_bad_speeds_are_refused()
    {
        await Assert.ThrowsAsync<InputException>(() => Live.SubmitAsync(0, new PowerUp()));
        await Assert.ThrowsAsync<InputException>(() => Live.SubmitAsync(0, new TypeAtConsole("oven", "M")));
        await Assert.ThrowsAsync<InputException>(() => Live.SetPaceAsync(speed: 0));
        Assert.Equal(1, Live.Pace.Speed);
    }

    [Fact]
    public async Task What_still_waits_is_cancelled_at_the_end()
    {
        await Live.SetPaceAsync(isPaused: true);
        var reading = Live.SdoAsync("stick", new ObjectAddress(0x1000));
        _rig.Stop();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => reading);
    }

    [Fact]
    public void Simulated_time_follows_the_clock_times_the_speed_and_stands_while_paused()
    {
        var clock = new HandClock();
        var pacer = new Pacer(clock, speed: 2);
        clock.Milliseconds = 100;
        Assert.Equal(SimTime.FromMilliseconds(200), pacer.Due);
        Assert.Equal(TimeSpan.FromMilliseconds(50), pacer.Until(SimTime.FromMilliseconds(300), TimeSpan.FromSeconds(1)));

        pacer.Restart(pacer.Due, speed: 0.5, isPaused: true);
        clock.Milliseconds = 5000;
        pacer.Restart(pacer.Due, speed: 0.5, isPaused: false);
        clock.Milliseconds = 5100;
        Assert.Equal(SimTime.FromMilliseconds(250), pacer.Due);
    }

    [Fact]
    public void A_plant_far_behind_gives_up_all_but_a_quarter_second_and_says_so()
    {
        var clock = new HandClock();
        var pacer = new Pacer(clock, speed: 2);
        clock.Milliseconds = 1000;
        pacer.Lag(SimTime.FromSeconds(2));

        Assert.Equal(new Pace(2, IsPaused: false, TimeSpan.FromMilliseconds(250), TimeSpan.FromMilliseconds(750)), pacer.Pace);
        Assert.Equal(SimTime.FromMilliseconds(500), pacer.Due);
    }

    private sealed class HandClock : TimeProvider
    {
        public long Milliseconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => Milliseconds;
    }
}
