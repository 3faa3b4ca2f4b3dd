using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using Emulator.Links.Live;
using Microsoft.Win32.SafeHandles;

namespace Emulator.Links.Transport;

/// <summary>A pseudo-terminal, which programs open as they would a serial adapter, one after another.</summary>
internal sealed class TerminalLink : Link
{
    /// <summary>Nothing announces that a program has opened the terminal, so it is looked at this often.</summary>
    private static readonly TimeSpan LookPeriod = TimeSpan.FromMilliseconds(50);

    // A Socket waits on any descriptor without a thread, and can be cancelled.
    private readonly Socket _socket;
    private readonly int _master;
    private readonly string _device;
    private readonly string? _alias;

    /// <param name="alias">A symbolic link to make, so that the terminal has a name that stays the same.</param>
    /// <exception cref="InputException">There are no pseudo-terminals here, or the alias cannot be made.</exception>
    public TerminalLink(LivePlant live, string kind, string? alias, Session session)
        : base(live, kind, session)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new InputException($"--{kind}: a pseudo-terminal needs Linux; name a TCP port instead");
        }

        var name = new byte[256];
        _master = Libc.OpenTerminal(Libc.TerminalFlags);
        if (_master < 0 || Libc.UnlockTerminal(_master) != 0 || Libc.TerminalName(_master, name, name.Length) != 0)
        {
            throw new InputException($"--{kind}: cannot open a pseudo-terminal: {Marshal.GetLastPInvokeErrorMessage()}");
        }

        (_socket, _device, _alias) =
            (new Socket(new SafeSocketHandle(_master, ownsHandle: true)), Encoding.UTF8.GetString(name).TrimEnd('\0'), alias);
        Tidy();
        MakeAlias();
    }

    public override string Place => _alias ?? _device;

    /// <summary>What one program left unread must not reach the next.</summary>
    protected override TimeSpan Linger => TimeSpan.Zero;

    private bool IsOpenElsewhere
    {
        get
        {
            var request = new Libc.PollRequest(_master, Libc.PollIn);
            return Libc.Poll(ref request, 1, 0) >= 0 && ((request.Happened & Libc.PollHangUp) == 0 || (request.Happened & Libc.PollIn) != 0);
        }
    }

    protected override async Task ServeAsync()
    {
        while (true)
        {
            await Task.Delay(LookPeriod, Ended);
            if (IsOpenElsewhere)
            {
                await AttendAsync(_socket, Place);
                Tidy();
            }
        }
    }

    protected override void Close()
    {
        if (_alias is not null && new FileInfo(_alias).LinkTarget == _device)
        {
            File.Delete(_alias);
        }

        _socket.Dispose();
    }

    /// <summary>Turns off echo and line editing, and discards what the last program left unread.</summary>
    private void Tidy()
    {
        var (slave, termios) = (Libc.Open(Libc.Text(_device), Libc.TerminalFlags), new byte[Libc.TermiosSize]);
        using var handle = new SafeFileHandle(slave, ownsHandle: slave >= 0);
        if (Libc.GetTermios(slave, termios) == 0)
        {
            Libc.MakeRaw(termios);
            _ = Libc.SetTermios(slave, Libc.Now, termios);
            _ = Libc.Discard(slave, Libc.InputQueue);
        }
    }

    private void MakeAlias()
    {
        try
        {
            // Only a link to a terminal that has gone, left by a run that was killed, is replaced.
            if (_alias is not null && new FileInfo(_alias).LinkTarget is { } old && old.StartsWith("/dev/pts/", StringComparison.Ordinal)
                && (old == _device || !File.Exists(old)))
            {
                File.Delete(_alias);
            }

            _ = _alias is null ? null : File.CreateSymbolicLink(_alias, _device);
        }
        catch (Exception error) when (Files.IsTrouble(error) || error is ArgumentException)
        {
            _socket.Dispose();
            throw new InputException($"--{Kind}: cannot make the link '{_alias}': {error.Message}");
        }
    }
}
