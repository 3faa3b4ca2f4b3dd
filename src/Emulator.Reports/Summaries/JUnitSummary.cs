using System.Text;
using System.Xml;
using System.Xml.Linq;
using Emulator.Simulation.Running;

namespace Emulator.Reports.Summaries;

/// <summary>One test case of a JUnit file.</summary>
/// <param name="Message">Null unless it failed.</param>
internal sealed record TestCase(string Name, SourceLocation? Location, bool IsSkipped = false, string? Message = null, string Details = "");

/// <summary>A verdict for CI servers, with a test case for each check.</summary>
internal static class JUnitSummary
{
    public static void Write(Stream stream, RunResult result, TimeSpan wall)
    {
        var cases = result.Checks.Select(check => check.Failure is { } failure
            ? new TestCase(
                check.Text, check.Location, Message: failure.Detail, Details: string.Join('\n', TextSummary.Explain(result.Plant, failure)))
            : new TestCase(check.Text, check.Location, IsSkipped: !check.WasReached));

        // CI servers take a file without cases for a mistake.
        Write(stream, result.Plant.Name, [.. cases.DefaultIfEmpty(new TestCase("the plant runs", null, IsSkipped: !result.IsFinished))], wall);
    }

    public static void Write(Stream stream, string suite, IReadOnlyList<TestCase> cases, TimeSpan wall)
    {
        XAttribute[] totals =
        [
            new("name", Legal(suite)), new("tests", cases.Count), new("failures", cases.Count(test => test.Message is not null)), new("errors", 0),
            new("skipped", cases.Count(test => test.IsSkipped)), new("time", $"{wall.TotalSeconds:0.000}"),
        ];

        // Servers tell cases apart by name, and two steps may well read the same.
        var seen = new Dictionary<string, int>();
        var elements = cases.Select(test => Element(suite, test, seen[test.Name] = seen.GetValueOrDefault(test.Name) + 1));
        using var xml = XmlWriter.Create(stream, new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false) });
        new XDocument(new XElement("testsuites", totals, new XElement("testsuite", totals, elements))).Save(xml);
    }

    private static XElement Element(string suite, TestCase test, int repetition) => new(
        "testcase",
        new XAttribute("classname", Legal(suite)),
        new XAttribute("name", Legal(repetition == 1 ? test.Name : $"{test.Name} ({repetition})")),
        test.Location is { } location ? new[] { new XAttribute("file", Legal(location.File)), new XAttribute("line", location.Line) } : null,
        test.IsSkipped ? new XElement("skipped", new XAttribute("message", "the run ended before it")) : null,
        test.Message is null ? null : new XElement("failure", new XAttribute("message", Legal(test.Message)), Legal(test.Details)));

    // XML has no way to write most control characters.
    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune : Rune.ReplacementChar));
}
