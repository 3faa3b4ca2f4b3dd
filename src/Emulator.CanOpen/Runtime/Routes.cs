using Emulator.Can;
using Emulator.Can.Bus;

namespace Emulator.CanOpen.Runtime;

/// <summary>The identifiers that a node receives and who takes each. They also make up its acceptance filter.</summary>
[NotSaved]
internal sealed class Routes
{
    private readonly List<uint> _headers = [];
    private readonly List<Action<CanFrame>> _handlers = [];
    private Acceptance[] _ranges = [];
    private Action<CanFrame>? _rangeHandler;

    public Acceptance[] Filter =>
        [.. _headers.Select(header => header & ~CanFrame.RemoteFlag).Distinct().Select(key => new Acceptance(key, key)), .. _ranges];

    public void Data(CanId id, Action<CanFrame> handler) => Add(id.Key, handler);

    public void Remote(CanId id, Action<CanFrame> handler) => Add(id.Key | CanFrame.RemoteFlag, handler);

    /// <summary>Opens the filter to these ranges. The handler is given every frame that passes the filter.</summary>
    public void Ranges(Acceptance[] ranges, Action<CanFrame> handler) => (_ranges, _rangeHandler) = (ranges, handler);

    public void Clear()
    {
        (_ranges, _rangeHandler) = ([], null);
        _headers.Clear();
        _handlers.Clear();
    }

    public void Deliver(in CanFrame frame)
    {
        for (var i = 0; i < _headers.Count; i++)
        {
            if (_headers[i] == frame.Header)
            {
                _handlers[i](frame);
            }
        }

        _rangeHandler?.Invoke(frame);
    }

    private void Add(uint header, Action<CanFrame> handler)
    {
        _headers.Add(header);
        _handlers.Add(handler);
    }
}
