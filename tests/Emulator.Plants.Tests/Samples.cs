namespace Emulator.Plants.Tests;

internal static class Samples
{
    public const string Csv = "Title\ntime (ms);\"v\"\n0;1,5\n500;1.200,25\n0:00:02;3\n";

    /// <summary>A plant with every section, step and kind of signal.</summary>
    public const string Everything = """
        name: all
        seed: 3
        for: 1min
        signal-latency: 5ms
        x-box: &box { device: box, bus: main }
        buses: { main: { bitrate: 500k, tester: silent }, side: 125k }
        nodes:
          plc: { device: master, id: 1, bus: main, heartbeat: 100ms, start: false }
          io: { <<: *box, id: 2, boot-time: 5ms, stored: { 0x1017: 10 }, configure: [0x2000.1: -5] }
        templates:
          cell: { parameters: { first: 4 }, nodes: { n$(i): { device: box, bus: side, id: $(first + i) } } }
        use: [{ template: cell, each: { i: 1..2 }, with: { first: 8 } }]
        bridges: [{ from: main, to: side, ids: [0x181..0x1FF, 0x80], latency: 10ms, queue: 8 }]
        signals:
          io.ai1: 0.5
          a: { ramp: { from: 0, to: 5, over: 1s } }
          b: { sine: { mean: 1, amplitude: 2, period: 1s }, every: 1ms }
          c: { square: { period: 1s, duty: 10% } }
          d: { noise: { mean: a, sigma: 0.1 } }
          e: { csv: { file: in.csv, column: v, loop: true } }
          f: { lag: { input: n1.out1, tau: 1s } }
          g: { integrator: { input: f - g } }
          h: { delay: { input: g, by: 1s } }
          k: { expr: "min(a, 2) * -b" }
        watch: [io.out*, main.load]
        always: [io.out1 <= 5, { if: a > 1, then: io.state == operational, within: 1s }]
        faults: [{ fault: bit-errors, target: main, rate: 1e-5, at: 1s, for: 1s, mean-time-between: 1h }]
        steps:
          - { send: 701#R1, bus: main }
          - { nmt: start, node: io }
          - { write: { io.0x1017: 5 }, transfer: segmented, timeout: 1s }
          - { read: io.0x1018.2, equals: 8 }
          - lss: { node: io, id: 9, bitrate: 250k, store: true }
          - set: { io.ai2: a + 1 }
          - { expect: io.run-led == on, within: 1s, name: it runs }
          - { expect-frame: 182#??*, bus: main }
          - { expect-no-frame: 082#*, bus: main, for: 1s }
          - { fault: offset, target: io.ai1, by: 2, for: 1s }
          - { replay: in.log, bus: side, ids: 0x181 }
          - { repeat: forever, steps: [wait: 1s] }
        campaign: { trials: 5, faults-per-trial: 1..2, choose-from: [{ fault: hang, target: n*, at: 1s..2s }] }
        """;

    public static Plant Read(string yaml, string csv = Csv) => PlantReader.Read(
        new PlantBundle(["p"], new Dictionary<string, byte[]> { ["p"] = Bytes(yaml), ["in.csv"] = Bytes(csv) }), Workshop.Models);

    private static byte[] Bytes(string text) => System.Text.Encoding.UTF8.GetBytes(text);
}
