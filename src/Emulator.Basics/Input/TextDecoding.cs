using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Emulator.Basics;

/// <summary>The one place that decides how a user's text file is encoded.</summary>
internal static class TextDecoding
{
    private const int SniffedBytes = 256;

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;

    private static readonly Encoding[] Marked =
        [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>Decodes a whole file: as its start says, else as UTF-8 where that is valid, else as Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var encoding = Detect(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : null);
        return (encoding?.GetString(bytes) ?? DecodeMixed(bytes)).TrimStart('\uFEFF');
    }

    /// <summary>The encoding that a byte-order mark, or the zero bytes of unmarked UTF-16, give away; else null.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> start)
    {
        foreach (var encoding in Marked)
        {
            if (start.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        var pairs = Math.Min(start.Length, SniffedBytes) / 2;
        var (little, big) = (0, 0);
        for (var i = 0; i < pairs; i++)
        {
            little += start[2 * i] != 0 && start[(2 * i) + 1] == 0 ? 1 : 0;
            big += start[2 * i] == 0 && start[(2 * i) + 1] != 0 ? 1 : 0;
        }

        return little > pairs * 3 / 4 ? Encoding.Unicode : big > pairs * 3 / 4 ? Encoding.BigEndianUnicode : null;
    }

    // UTF-8 with a few bytes pasted from Windows-1252 stays UTF-8. Where such bytes are the majority, the whole file is Windows-1252.
    private static string DecodeMixed(ReadOnlySpan<byte> bytes)
    {
        var legacy = Windows1252.GetString(bytes);
        var text = new char[bytes.Length];
        var (position, length, sequences, strays) = (0, 0, 0, 0);
        while (position < bytes.Length)
        {
            var isValid = Rune.DecodeFromUtf8(bytes[position..], out var rune, out var size) == OperationStatus.Done;
            length += (isValid ? rune : new Rune(legacy[position])).EncodeToUtf16(text.AsSpan(length));
            sequences += isValid && size > 1 ? 1 : 0;
            strays += isValid ? 0 : 1;
            position += isValid ? size : 1;
        }

        return sequences >= strays ? new string(text, 0, length) : legacy;
    }
}
