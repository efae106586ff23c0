using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

/// <summary>The firmware on a concentrator with a radio, polling ten times a slot as a board does.</summary>
internal sealed class RadioBoard : ILine
{
    // The firmware looks for a radio every 16 slots, and takes 3 to start one.
    public const int SlotsToRecover = 25;

    private const int PollsPerSlot = 10;

    private readonly Queue<byte> _toHost = [];

    public RadioBoard(EmulatedRadioBridge bridge = null, DecoderSettings settings = null, MemoryPlan plan = null)
    {
        Board = new FaultyBoard(settings ?? new DecoderSettings { Fragments = 10 }, plan);
        Bridge = bridge ?? new EmulatedRadioBridge { Radio = new EmulatedRadio() };
        Concentrator.Bridge = Bridge;
    }

    public FaultyBoard Board { get; }

    public EmulatedRadioBridge Bridge { get; }

    public EmulatedRadio Radio => Bridge.Radio;

    public EmulatedConcentrator Concentrator => Board.Rig.Concentrator;

    public RadioState State => (RadioState)Board[Counter.RadioState];

    /// <summary>The fault counters that are not zero, as the ground sees them.</summary>
    public IEnumerable<Counter> Faults => Ask<Housekeeping>(Opcode.ReadCounters).Faults;

    public T Ask<T>(Opcode opcode)
    {
        Board.Send(new Telecommand(opcode));
        return Board.Packets.OfType<T>().Last();
    }

    public RadioBoard Run(int slots = SlotsToRecover)
    {
        for (int poll = 1; poll <= slots * PollsPerSlot; poll++)
        {
            Poll(poll);
            Board.Settle();
        }

        return this;
    }

    /// <summary>A host that waits lets one slot go by.</summary>
    int ILine.Read(byte[] buffer, TimeSpan patience)
    {
        for (int poll = 1; poll <= PollsPerSlot; poll++)
        {
            Poll(poll);
            Board.Loop.Step();
            Board.Rig.Link.Drain((bytes, length) => Array.ForEach(bytes[..length], _toHost.Enqueue));
        }

        int count = 0;
        while (count < buffer.Length && _toHost.TryDequeue(out buffer[count]))
            count++;
        return count;
    }

    void ILine.Write(byte[] bytes) => Board.Rig.Link.Send(bytes);

    private void Poll(int number)
    {
        Board.Rig.Clock.Now += DataRates.SlotMicroseconds / PollsPerSlot;
        if (number % PollsPerSlot == 0)
            Concentrator.EndSlot(Rows.New(Concentrator.RunningColumns(0)));
    }
}
