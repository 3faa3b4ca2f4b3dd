using Emulator.Can;

namespace Emulator.CanOpen.Decoding;

/// <summary>The layer setting services of CiA 305.</summary>
internal static class LssDecoder
{
    private const byte FastscanReset = 0x80;

    private static readonly string[] Parts = ["vendor ID", "product code", "revision number", "serial number"];
    private static readonly string[] Ranges = ["vendor ID", "product code", "revision from", "revision up to", "serial number from", "serial number up to"];
    private static readonly string[] BitRates = ["1M", "800k", "500k", "250k", "125k", "100k", "50k", "20k", "10k", "automatic"];

    public static string Request(in CanFrame frame) => "LSS request: " + frame[0] switch
    {
        0x04 when frame[1] <= 1 => $"switch all to {(frame[1] == 0 ? "waiting" : "configuration")}",
        0x11 => $"set node ID {frame[1]}",
        0x13 => frame[1] == 0 && frame[2] < BitRates.Length
            ? $"set bit rate {BitRates[frame[2]]}"
            : $"set bit rate from table {frame[1]}, entry {frame[2]}",
        0x15 => $"activate the bit rate after {frame.UInt16At(1)} ms",
        0x17 => "store the configuration",
        >= 0x40 and <= 0x43 => $"select {Parts[frame[0] - 0x40]} 0x{frame.UInt32At(1):X8}",
        >= 0x46 and <= 0x4B => $"identify {Ranges[frame[0] - 0x46]} 0x{frame.UInt32At(1):X8}",
        0x4C => "identify unconfigured nodes",
        0x51 when frame[5] == FastscanReset => "fastscan, start",
        0x51 when frame[6] < Parts.Length => $"fastscan {Parts[frame[6]]} 0x{frame.UInt32At(1):X8}, down to bit {frame[5]}, next part {frame[7]}",
        >= 0x5A and <= 0x5D => $"inquire {Parts[frame[0] - 0x5A]}",
        0x5E => "inquire node ID",
        _ => Unknown(frame),
    };

    public static string Response(in CanFrame frame) => "LSS response: " + frame[0] switch
    {
        0x11 => $"node ID {Outcome(frame, "out of range")}",
        0x13 => $"bit rate {Outcome(frame, "not supported")}",
        0x17 => $"store {(frame[1] == 2 ? "refused: storage failed" : Outcome(frame, "not supported"))}",
        0x44 => "selected",
        0x4F => "identified",
        0x50 => "unconfigured node present",
        >= 0x5A and <= 0x5D => $"{Parts[frame[0] - 0x5A]} 0x{frame.UInt32At(1):X8}",
        0x5E => $"node ID {frame[1]}",
        _ => Unknown(frame),
    };

    private static string Unknown(in CanFrame frame) => $"unknown command, {ValueDisplay.Hex(frame)}";

    private static string Outcome(in CanFrame frame, string firstError) => frame[1] switch
    {
        0 => "accepted",
        1 => $"refused: {firstError}",
        0xFF => $"refused: vendor's error {frame[2]}",
        _ => $"refused: error {frame[1]}",
    };
}
