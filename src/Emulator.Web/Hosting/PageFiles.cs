namespace Emulator.Web.Hosting;

/// <summary>Serves the files of <c>Page/</c>, which are embedded in this assembly.</summary>
internal static class PageFiles
{
    private const string Index = "index.html";

    private static readonly Dictionary<string, string> ContentTypes = new()
    {
        [".html"] = "text/html; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    public static void Map(IEndpointRouteBuilder routes)
    {
        var assembly = typeof(PageFiles).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Where(name => ContentTypes.ContainsKey(Path.GetExtension(name))))
        {
            routes.MapMethods(name == Index ? "/" : $"/{name}", [HttpMethods.Get, HttpMethods.Head], async context =>
            {
                await using var content = assembly.GetManifestResourceStream(name) ?? Stream.Null;
                (context.Response.ContentType, context.Response.ContentLength) = (ContentTypes[Path.GetExtension(name)], content.Length);
                await content.CopyToAsync(context.Response.Body);
            });
        }
    }
}
