using System.Net;
using System.Net.Sockets;

namespace Emulator.EndToEnd.Tests.Dashboard;

public sealed class HostingTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly TcpListener _occupant = new(IPAddress.Loopback, 0);

    public HostingTests()
    {
        _occupant.Start();
        _scratch.Write("plant.yaml", "buses: { main: 500k }\nnodes: { stick: { device: mcb-560, id: 10 } }");
    }

    private int BusyPort => ((IPEndPoint)_occupant.LocalEndpoint).Port;

    public void Dispose()
    {
        _occupant.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void A_busy_port_is_named_in_one_line() => Assert.Matches(
        $"^canemu: --web: port {BusyPort} on 127.0.0.1 is in use[^\n]*\n$",
        _scratch.Canemu("serve", "plant.yaml", "--web", $"{BusyPort}").With(2).Error);

    [Fact]
    public void Settings_for_other_web_applications_are_ignored()
    {
        _scratch.Write("appsettings.json", "{ not JSON");
        using var serve = new Child(
            Child.CanemuPath,
            _scratch.Root,
            ["serve", "plant.yaml", "--web", "0", "--no-nvm", "--no-journal", "--for", "1ms"],
            ("ASPNETCORE_URLS", $"http://127.0.0.1:{BusyPort}"),
            ("ASPNETCORE_PREFERHOSTINGURLS", "true"),
            ("Kestrel__Endpoints__Other__Url", $"http://127.0.0.1:{BusyPort}"));
        Assert.DoesNotContain($"{BusyPort}", serve.Wait().With(0).Error);
    }
}
