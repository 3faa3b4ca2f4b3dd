using CsCheck;
using Emulator.Can;
using Emulator.CanOpen;
using Emulator.CanOpen.Objects;
using Emulator.CanOpen.Runtime;
using Emulator.Devices.Tests.Axiomatic;

namespace Emulator.Devices.Tests;

/// <summary>A plant's <c>stored</c> passes each object's own limits, but none of the rules that tie objects together.</summary>
public sealed class StoredTests
{
    private const int SyncPeriod = 0x1006;

    [Theory]
    [InlineData("ax021211")]
    [InlineData("axtc20co")]
    [InlineData("can-cbx-ai814")]
    public void No_content_of_nvm_makes_a_device_throw(string name) => Gen.ULong.Holds(
        seed =>
        {
            var (device, random) = (Script.Model(name).Create(new DeviceSetup()), new RandomStream(seed, "stored"));
            ulong Draw(Entry entry) => DataTypes.Mask(entry.Type.Bits()) & random.Between(0, 5) switch
            {
                0 => entry.DefaultRaw,
                1 => random.Next(),
                2 => entry.HighLimit ?? ulong.MaxValue >> (int)random.Between(0, 63),
                3 when entry.Choices is { } choices => choices[random.Between(0, choices.Length - 1)],
                _ => (ulong)random.Between(0, 10),
            };

            // A SYNC each microsecond is legal, and would only make the test slow.
            ObjectValue[] stored =
            [
                .. from entry in device.Od.Entries
                   where entry is { IsWritable: true, Command: null, Address.Index: not SyncPeriod } && entry.Type.IsNumber()
                   let raw = Draw(entry)
                   where entry.CheckLimits(raw) == AbortCode.None
                   select new ObjectValue(entry.Address, CanFrame.Unpack(raw, entry.Type.Bytes())),
            ];
            var bench = new Bench(device, settings: new NodeSettings(new NodeId(3), BitRate.Kilo(125)) { Stored = stored });
            bench.Start();
            foreach (var pin in device.Pins)
            {
                bench.Turn(() => pin.IsWatched = true);
                bench.Fault(pin.Name, new() { Offset = random.Between(-20, 20) });
            }

            bench.Send("080#");
            bench.Wait(name == "axtc20co" ? "6s" : "30ms");
            bench.Send("000#8003");
            Assert.Equal(Identity.Parts, bench.Read(0x1018));
        },
        30);
}
