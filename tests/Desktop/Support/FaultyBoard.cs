namespace OnboardDecoder.Tests;

internal enum BusFault
{
    None,
    StuckLow,
    StuckHigh,
    Corrupt,
    Throwing,
    Repeating,
}

/// <summary>
/// The firmware behind a bus and a link that can be made to fail, with a host that collects what it says.
/// </summary>
internal sealed class FaultyBoard : ISpiBus, ISerialLink
{
    private readonly Random _random = new(7);
    private readonly CommandEncoder _encoder = new();
    private readonly Action<byte[], int> _feed;
    private ushort[] _lastRecord;
    private int _spareMicroseconds;

    public FaultyBoard(DecoderSettings settings, MemoryPlan plan = null, BusFault atBoot = BusFault.None)
    {
        Bus = atBoot;
        Parser = new TelemetryParser(packet => OnPacket(packet));
        OnPacket = Packets.Add;
        _feed = Parser.Feed;
        Loop = new SlotLoop(Rig.Ports(this, this), settings, (plan ?? new MemoryPlan()).Include(settings));
        Settle();
    }

    public Rig Rig { get; } = new();

    public SlotLoop Loop { get; }

    public TelemetryParser Parser { get; }

    public List<Telemetry> Packets { get; } = [];

    public Action<Telemetry> OnPacket { get; set; }

    /// <summary>Sees the number of each slot that crosses the bus whole.</summary>
    public Action<uint> OnDelivered { get; set; }

    public Action OnTransfer { get; set; }

    public BusFault Bus { get; set; }

    /// <summary>Makes the link throw: on a write, after half the bytes have left.</summary>
    public bool LinkThrows { get; set; }

    /// <summary>
    /// If set, a slot's work takes this share of a slot at full effort, and less as the effort falls. The concentrator
    /// then does not wait. It is a rough model, but a simulated day of it takes seconds.
    /// </summary>
    public double? Slowness { get; set; }

    public long AllocatedInSteps { get; private set; }

    public List<Frame> Frames => [.. Packets.OfType<Detections>().SelectMany(batch => batch.Frames)];

    public int ReceiveBufferBytes => Rig.Link.ReceiveBufferBytes;

    public int this[Counter counter] => Loop.Counters.Read(counter);

    /// <summary>Lets a slot go by, and the firmware do all it can about it.</summary>
    public void Slot(ushort[] row)
    {
        if (Slowness is double slowness)
        {
            Rig.Concentrator.EndSlot(row);
            WorkForOneSlot(slowness);
            return;
        }

        Rig.EndSlot(row);
        Settle();
    }

    public void Settle(int mostSteps = 2000)
    {
        bool busy = true;
        for (int step = 0; busy && step < mostSteps; step++)
        {
            busy = Step();
            busy &= Bus != BusFault.Repeating;
        }
    }

    public Reply Send(Telecommand command)
    {
        int count = _encoder.NextCount,
            earlier = Packets.Count;
        Rig.Link.Send(_encoder.Encode(command));
        Settle();
        return Packets.Skip(earlier).OfType<Reply>().Single(reply => reply.CommandCount == count);
    }

    private bool Step()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool busy = Loop.Step();
        AllocatedInSteps += GC.GetAllocatedBytesForCurrentThread() - before;
        Rig.Link.Drain(_feed);
        return busy;
    }

    private void WorkForOneSlot(double slowness)
    {
        const double ShareThatCannotBeShed = 0.12;
        const int ShortStepMicroseconds = 500;
        _spareMicroseconds += DataRates.SlotMicroseconds;
        while (_spareMicroseconds > 0)
        {
            long markerBefore = Rig.Marker.Toggles;
            int taken = Step() ? ShortStepMicroseconds : _spareMicroseconds;
            if (Rig.Marker.Toggles != markerBefore)
            {
                double effort = 1 - (double)this[Counter.EffortGivenUp] / Effort.Full;
                taken = (int)(slowness * DataRates.SlotMicroseconds * double.Lerp(ShareThatCannotBeShed, 1, effort));
            }

            Rig.Clock.Now += taken;
            _spareMicroseconds -= taken;
        }
    }

    public void Transfer(ushort[] send, ushort[] receive)
    {
        OnTransfer?.Invoke();
        bool isRecord = send.Length > 3;
        if (Bus == BusFault.Throwing)
            throw new IOException("The bus failed.");
        if (Bus == BusFault.Repeating && isRecord && _lastRecord != null)
        {
            _lastRecord.CopyTo(receive, 0);
            return;
        }

        Rig.Concentrator.Transfer(send, receive);
        if (Bus is BusFault.StuckLow or BusFault.StuckHigh)
        {
            Array.Fill(receive, Bus == BusFault.StuckLow ? (ushort)0 : ushort.MaxValue);
        }
        else if (Bus == BusFault.Corrupt && receive.Length > 2 && _random.Next(2) == 0)
        {
            receive[_random.Next(2, receive.Length)] ^= (ushort)(1 << _random.Next(16));
        }
        else if (isRecord)
        {
            receive.CopyTo(_lastRecord ??= new ushort[receive.Length], 0);
            OnDelivered?.Invoke((uint)receive[SlotRecord.CounterHigh] << 16 | receive[SlotRecord.CounterLow]);
        }
    }

    public int Read(byte[] buffer) => LinkThrows ? throw new IOException("The link failed.") : Rig.Link.Read(buffer);

    public int Write(byte[] buffer, int count)
    {
        int taken = Rig.Link.Write(buffer, LinkThrows ? count / 2 : count);
        return LinkThrows ? throw new TimeoutException() : taken;
    }
}
