using System.Net;
using Emulator.Links.Live;
using Emulator.Web.Hosting;
using Microsoft.AspNetCore.Http;

namespace Emulator.Web.Tests;

public sealed class GateTests(UnchangedPlant plant) : IClassFixture<UnchangedPlant>
{
    private const string Token = "sixteen-letters_";

    [Theory]
    [InlineData(200, "GET /api/status", "Host: localhost:9000", "Origin: http://localhost:9000")]
    [InlineData(200, "GET /api/status", "Host: [::1]:9000")]
    [InlineData(200, "GET /", "Sec-Fetch-Site: cross-site")]
    [InlineData(403, "GET /", "Host: other.example")]
    [InlineData(403, "GET /metrics", "Host: localhost.other.example")]
    [InlineData(403, "GET /metrics", "Host: xn--")]
    [InlineData(403, "GET /api/status", "Sec-Fetch-Site: cross-site")]
    [InlineData(403, "PATCH /api/pace {'speed':2}", "Origin: http://other.example")]
    [InlineData(403, "PATCH /api/pace {'speed':2}", "Origin: http://127.0.0.1:1")]
    [InlineData(403, "PATCH /api/pace {'speed':2}", "Origin: null")]
    public async Task Only_local_names_and_the_own_origin_pass(int status, string request, params string[] headers)
    {
        Assert.Equal((HttpStatusCode)status, (await plant.Served.SendAsync(request, headers)).Status);
        Assert.Equal(1, plant.Served.Live.Pace.Speed);
    }

    [Theory]
    [InlineData("0.0.0.0")]
    [InlineData("::")]
    [InlineData("192.0.2.1")]
    public void Off_loopback_a_token_is_drawn_and_demanded(string address)
    {
        var gate = new Gate(IPAddress.Parse(address), null);
        Assert.Matches("^[0-9a-f]{32}$", gate.Token);
        Assert.NotEqual(gate.Token, new Gate(IPAddress.Parse(address), null).Token);

        var context = new DefaultHttpContext { Request = { Host = new HostString("localhost") } };
        Assert.Equal(HttpStatusCode.Unauthorized, Assert.Throws<Refusal>(() => gate.Admit(context)).Status);
        context.Request.Headers.Authorization = $"Bearer {gate.Token}";
        gate.Admit(context);
    }

    [Fact]
    public async Task The_token_comes_as_a_bearer_or_in_the_cookie_that_the_printed_url_sets()
    {
        using var served = new Served(token: Token);
        foreach (var path in new[] { "/", "/?token=wrong", "/main.js", "/metrics", "/api/status", $"/api/status?token={Token}" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await served.SendAsync($"GET {path}")).Status);
        }

        using var entrance = await served.Http.GetAsync(served.Url);
        var cookie = entrance.Headers.GetValues("Set-Cookie").Single().Split("; ");
        Assert.Equal(["path=/", "samesite=strict", "httponly"], cookie[1..]);
        Assert.Equal(HttpStatusCode.OK, (await served.SendAsync("GET /api/status", $"Cookie: {cookie[0]}")).Status);
        Assert.Equal(HttpStatusCode.OK, (await served.SendAsync("GET /metrics", $"Authorization: Bearer {Token}", "Host: rig.example")).Status);
        Assert.Equal(HttpStatusCode.Unauthorized, (await served.SendAsync("GET /metrics", $"Authorization: Bearer {Token}x")).Status);
        var foreign = await served.SendAsync("GET /api/status", $"Cookie: {cookie[0]}", "Origin: http://other.example");
        Assert.Equal(HttpStatusCode.Forbidden, foreign.Status);
    }

    [Theory]
    [InlineData("")]
    [InlineData("short")]
    [InlineData("long enough, but no URL")]
    public void An_unfit_token_is_refused(string token) => Assert.Throws<InputException>(() => new Gate(IPAddress.Loopback, token));

    [Fact]
    public async Task The_page_may_load_nothing_from_elsewhere()
    {
        using var page = await plant.Served.Http.GetAsync("/");
        var policy = page.Headers.GetValues("Content-Security-Policy").Single();
        Assert.StartsWith("default-src 'none'; script-src 'self';", policy);
        Assert.Contains("frame-ancestors 'none'", policy);
    }

    [Fact]
    public void A_busy_port_is_named()
    {
        var port = new Uri(plant.Served.Url).Port;
        using var live = new LivePlant(plant.Served.Live.Plant);
        var error = Assert.Throws<InputException>(() => new Dashboard(live, new IPEndPoint(IPAddress.Loopback, port)));
        Assert.StartsWith($"--web: port {port} on 127.0.0.1 is in use", error.Message);
    }
}
