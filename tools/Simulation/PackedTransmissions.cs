using System.Collections;
using OnboardDecoder.Firmware;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Simulation;

/// <summary>A list of transmissions at 48 bytes each, so that a pass of millions fits in memory.</summary>
/// <param name="keepsPayloads">
/// Only a recording needs the payloads' bytes. Without them, each payload reads as zeros of the right length.
/// </param>
internal sealed class PackedTransmissions(int capacity, bool keepsPayloads) : IReadOnlyList<Transmission>
{
    private static readonly byte[][] ZerosOfLength =
    [
        .. Enumerable.Range(0, byte.MaxValue + 1).Select(length => new byte[length]),
    ];

    private readonly List<Entry> _entries = new(capacity);
    private readonly List<byte[]> _payloads = [];

    // Few passes have any, so they take no room in the entries.
    private readonly Dictionary<int, RadioSetting> _radiosByNumber = [];

    public int Count => _entries.Count;

    public Transmission this[int index]
    {
        get
        {
            Entry entry = _entries[index];
            byte[] payload = keepsPayloads ? _payloads[entry.Number] : ZerosOfLength[entry.PayloadBytes];
            var rate = (DataRate)entry.Rate;
            return new Transmission(rate, entry.Start, entry.Sequence, entry.Offset, entry.Drift, entry.Power, payload)
            {
                CodeRate = (CodeRate)entry.CodeRate,
                Headers = entry.Headers,
                Radio = _radiosByNumber.GetValueOrDefault(entry.Number),
            };
        }
    }

    public void Add(Transmission frame)
    {
        var entry = new Entry(
            frame.Start,
            frame.Offset,
            frame.Drift,
            frame.Power,
            Number: Count,
            checked((short)frame.Sequence),
            (byte)frame.Rate,
            checked((byte)frame.Payload.Length),
            (byte)frame.CodeRate,
            checked((byte)frame.Headers)
        );
        _entries.Add(entry);
        if (frame.Radio != null)
            _radiosByNumber.Add(entry.Number, frame.Radio);
        if (keepsPayloads)
            _payloads.Add(frame.Payload);
    }

    /// <summary>Frames that start together stay in the order in which they were added.</summary>
    public void SortByStart() => _entries.Sort();

    public IEnumerator<Transmission> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <param name="Number">How many frames were added before this one.</param>
    private readonly record struct Entry(
        double Start,
        double Offset,
        double Drift,
        double Power,
        int Number,
        short Sequence,
        byte Rate,
        byte PayloadBytes,
        byte CodeRate,
        byte Headers
    ) : IComparable<Entry>
    {
        public int CompareTo(Entry other) =>
            Start == other.Start ? Number.CompareTo(other.Number) : Start.CompareTo(other.Start);
    }
}
