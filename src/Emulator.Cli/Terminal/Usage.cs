using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Runtime.CompilerServices;

namespace Emulator.Cli.Terminal;

/// <summary>Examples in <c>--help</c>, and mistakes on the command line as bad input.</summary>
internal static class Usage
{
    private static readonly ConditionalWeakTable<Command, string[]> Examples = [];

    public static T WithExamples<T>(this T command, params string[] examples)
        where T : Command
    {
        Examples.Add(command, examples);
        if (command.Options.OfType<HelpOption>().FirstOrDefault() is { Action: SynchronousCommandLineAction plain } help)
        {
            help.Action = new HelpWithExamples(plain);
        }

        return command;
    }

    public static IReadOnlyList<string> ExamplesOf(Command command) => Examples.TryGetValue(command, out var examples) ? examples : [];

    /// <exception cref="InputException">The command line is wrong.</exception>
    public static void Check(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;

        // A list of files would swallow a mistyped option.
        var words = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(token => token.Value);
        if (words.Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..] && !Path.Exists(word)) is { } option)
        {
            throw new InputException($"there is no option '{option}'{Spelling.Hint(option, command.Options.Select(known => known.Name))}");
        }

        if (command is RootCommand && parsed.UnmatchedTokens is [var name, ..])
        {
            throw new InputException($"there is no command '{name}'{Spelling.Hint(name, command.Subcommands.Select(known => known.Name))}");
        }

        if (parsed.Errors is [var first, ..])
        {
            throw new InputException($"{first.Message.TrimEnd('.')}; see canemu {(command is RootCommand ? "" : command.Name + " ")}--help");
        }
    }

    private sealed class HelpWithExamples(SynchronousCommandLineAction plain) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var code = plain.Invoke(parseResult);
            var examples = ExamplesOf(parseResult.CommandResult.Command);
            Console.Write(examples.Count == 0 ? "" : $"Examples:{string.Concat(examples.Select(example => $"{Environment.NewLine}  {example}"))}{Environment.NewLine}");
            return code;
        }
    }
}
