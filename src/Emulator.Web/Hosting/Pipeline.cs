using System.Net;
using Emulator.Web.Api;

namespace Emulator.Web.Hosting;

/// <summary>What every request goes through: the protective headers, the gate, and errors turned into JSON.</summary>
internal sealed class Pipeline(Gate gate)
{
    // Trusted Types with no policy make the browser itself refuse any text that a script would parse as markup.
    private const string ContentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

    private const int LongestCause = 600;

    public async Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        var (request, response) = (context.Request, context.Response);
        response.Headers.ContentSecurityPolicy = ContentPolicy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        response.Headers["Referrer-Policy"] = "no-referrer";
        try
        {
            gate.Admit(context);
            await next(context);
            var status = (HttpStatusCode)response.StatusCode;
            if (!response.HasStarted && status is HttpStatusCode.NotFound or HttpStatusCode.MethodNotAllowed)
            {
                var allowed = response.Headers.Allow.Count > 0 ? $"; it takes {response.Headers.Allow}" : "";
                throw new Refusal(status, $"there is no {request.Method} {request.Path.Value}{allowed}");
            }
        }
        catch (Exception error) when (!response.HasStarted && RefusalOf(error) is { } refusal)
        {
            response.StatusCode = (int)refusal.Status;
            var cause = refusal.Message.Length <= LongestCause ? refusal.Message : $"{refusal.Message[..LongestCause]}...";
            await Json.WriteAsync(response, refusal.Abort is null ? new { Error = cause } : new { Error = cause, refusal.Abort });
        }
    }

    private static Refusal? RefusalOf(Exception error) => error switch
    {
        Refusal refusal => refusal,
        InputException input => new Refusal(HttpStatusCode.BadRequest, input.Cause),
        BadHttpRequestException bad => new Refusal((HttpStatusCode)bad.StatusCode, bad.Message),
        OperationCanceledException => new Refusal(HttpStatusCode.ServiceUnavailable, "the run has ended"),
        _ => null,
    };
}
