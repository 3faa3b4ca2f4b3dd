using Emulator.Can;

namespace Emulator.Traces;

/// <summary>
/// The SJA1000's error code capture register, in which ASC and TRC files give an error's kind: the type in the top two
/// bits (bit, form, stuff, other), and in the low five the place in the frame, numbered as SocketCAN numbers it.
/// </summary>
internal static class ErrorCapture
{
    public const int Other = 3;

    public static int TypeOf(in CanFrame frame) => ErrorFrames.KindOf(frame) switch
    {
        BusError.Bit => 0,
        BusError.Form => 1,
        BusError.Stuff => 2,
        _ => Other,
    };

    public static int PlaceOf(in CanFrame frame) => ErrorFrames.Of(ErrorFrames.KindOf(frame))[3];

    public static CanFrame Frame(int type, int place) => ErrorFrames.Of(type switch
    {
        0 => BusError.Bit,
        1 => BusError.Form,
        2 => BusError.Stuff,
        _ when place == ErrorFrames.Of(BusError.Crc)[3] => BusError.Crc,
        _ when place == ErrorFrames.Of(BusError.Acknowledgement)[3] => BusError.Acknowledgement,
        _ => BusError.Unspecified,
    });
}
