using System.IO.Compression;
using System.Reflection;

namespace Emulator.EndToEnd.Tests.Packages;

/// <summary>The solution's packages, made from the build that these tests belong to, in a folder outside the checkout.</summary>
public sealed class Packed : IDisposable
{
    private readonly Scratch _scratch = new();

    public Packed()
    {
        var configuration = typeof(Packed).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>().Configuration;
        Dotnet(
            Repository.Root, "pack", "--no-build", "--configuration", configuration, "--output", Folder, "-m:1", "--disable-build-servers",
            $"-p:PackageVersion={Version}", $"-p:PublishDir={_scratch.PathOf("publish")}/", $"-p:NuspecOutputPath={_scratch.PathOf("nuspec")}/");
    }

    /// <summary>One that no cache can hold yet.</summary>
    public string Version { get; } = $"0.0.0-test-{Guid.NewGuid():N}";

    public string Folder => _scratch.PathOf("packages");

    public ZipArchive Open(string id) => ZipFile.OpenRead(Path.Combine(Folder, $"{id}.{Version}.nupkg"));

    public void Dispose() => _scratch.Dispose();

    /// <summary>Runs <c>dotnet</c>, which must succeed, and returns what it printed.</summary>
    internal static string Dotnet(string folder, params string[] arguments)
    {
        using var child = new Child("dotnet", folder, arguments, ("DOTNET_CLI_UI_LANGUAGE", "en"), ("MSBUILDDISABLENODEREUSE", "1"));
        return child.Wait().With(0).Out;
    }
}
