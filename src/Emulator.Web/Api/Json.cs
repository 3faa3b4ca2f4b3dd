using System.Text.Json;
using System.Text.Json.Serialization;
using Emulator.Plants.Yaml;

namespace Emulator.Web.Api;

/// <summary>The API's JSON: keys in snake case, times in seconds, and null for what is no finite number.</summary>
internal static class Json
{
    private const int DeepestNesting = 4;

    private static readonly SourceLocation Request = new("request");
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters =
        {
            new AsNumber<double>(number => number),
            new AsNumber<SimTime>(time => time == SimTime.Never ? double.PositiveInfinity : time.Seconds),
        },
    };

    public static Task WriteAsync(HttpResponse response, object answer) => response.WriteAsJsonAsync(answer, Options);

    /// <summary>Reads an object as a piece of a plant file, so that the same readers check it and word its errors.</summary>
    /// <exception cref="InputException">It is no JSON object.</exception>
    public static async Task<YamlNode> ReadAsync(Stream body)
    {
        using var whole = new MemoryStream();
        await body.CopyToAsync(whole);
        try
        {
            using var document = JsonDocument.Parse(whole.ToArray(), new JsonDocumentOptions { MaxDepth = DeepestNesting });
            return NodeOf(document.RootElement) as YamlMap ?? throw new InputException("the body must be a JSON object");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException(whole.Length == 0 ? "the body must be a JSON object" : $"the body is not JSON: {error.Message}");
        }
    }

    private static YamlNode NodeOf(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object => YamlMap.OfDistinct(
            [.. json.EnumerateObject().Select(field => new YamlPair(new YamlScalar(field.Name, false, Request), NodeOf(field.Value)))], Request),
        JsonValueKind.Array => new YamlList([.. json.EnumerateArray().Select(NodeOf)], Request),
        JsonValueKind.String => new YamlScalar(json.GetString() ?? "", false, Request),
        _ => new YamlScalar(json.GetRawText(), true, Request),
    };

    private sealed class AsNumber<T>(Func<T, double> numberOf) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
        {
            if (numberOf(value) is var number && double.IsFinite(number))
            {
                writer.WriteNumberValue(number);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
