using System.Xml;
using System.Xml.Linq;

namespace OnboardDecoder.Bench;

/// <summary>Writes the checks of a run against a board as JUnit XML, which CI servers can show.</summary>
internal static class JUnitFile
{
    public static void Write(
        Stream output,
        string suiteName,
        (string Name, string? Problem)[] checks,
        TimeSpan duration,
        string log
    )
    {
        var suite = new XElement(
            "testsuite",
            new XAttribute("name", Legal(suiteName)),
            new XAttribute("tests", checks.Length),
            new XAttribute("failures", checks.Count(check => check.Problem != null)),
            new XAttribute("errors", 0),
            new XAttribute("time", Math.Round(duration.TotalSeconds, digits: 3)),
            checks.Select(check => TestCase(check.Name, check.Problem)),
            new XElement("system-out", Legal(log))
        );
        new XDocument(new XElement("testsuites", suite)).Save(output);
    }

    private static XElement TestCase(string name, string? problem)
    {
        var testCase = new XElement("testcase", new XAttribute("classname", "obdec.hil"), new XAttribute("name", name));
        if (problem != null)
            testCase.Add(new XElement("failure", new XAttribute("message", Legal(problem))));
        return testCase;
    }

    /// <summary>A file's name may hold characters that XML cannot.</summary>
    private static string Legal(string text) => string.Concat(text.Select(c => XmlConvert.IsXmlChar(c) ? c : '?'));
}
