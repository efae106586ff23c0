using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

/// <summary>
/// A board that can be reset, at the far end of a line. It works only while the host reads, and a slot goes by at each
/// read, so a busy desktop changes nothing in what it says.
/// </summary>
internal sealed class ResettingBoard : ILine
{
    private readonly Rig _rig = new();
    private readonly Func<DecoderSettings> _settingsAtBoot;
    private SlotLoop _loop;

    public ResettingBoard(Func<DecoderSettings> settingsAtBoot)
    {
        _settingsAtBoot = settingsAtBoot;
        Reset();
    }

    public EmulatedConcentrator Concentrator => _rig.Concentrator;

    /// <summary>The slots that have gone by, whatever the concentrator has counted.</summary>
    public int Slots { get; private set; }

    /// <summary>Called before each slot, with <see cref="Slots"/>.</summary>
    public Action<int> BeforeSlot { get; set; }

    /// <summary>What the concentrator hears, given <see cref="Slots"/> and the channel's width.</summary>
    public Func<int, int, ushort[]> Air { get; init; } = (_, columns) => Rows.New(columns);

    /// <param name="losesBootPacket">Whether the link loses the packet that announces the boot.</param>
    /// <param name="bootSlots">The slots that go by before the firmware runs again.</param>
    public void Reset(bool losesBootPacket = false, int bootSlots = 0)
    {
        for (int slot = 0; slot < bootSlots; slot++)
            EndSlot();

        DecoderSettings settings = _settingsAtBoot();
        MemoryPlan plan = new MemoryPlan { CanResend = true }
            .Include(settings)
            .Include(DecoderSettings.ForAir(DataRate.DR8));
        _loop = new SlotLoop(_rig.Ports(), settings, plan);
        _loop.AnnounceSettings();
        if (!losesBootPacket)
            return;

        _rig.Link.Read(new byte[_rig.Link.ReceiveBufferBytes]);
        _loop.Step();
        _rig.Link.Drain((_, _) => { });
    }

    /// <summary>Lets slots go by, and returns what the board says.</summary>
    public byte[] Listen(int slots)
    {
        List<byte> said = [];
        for (int slot = 0; slot < slots; slot++)
        {
            BeforeSlot?.Invoke(Slots);
            Settle();
            EndSlot();
            Settle();
            _rig.Link.Drain((bytes, count) => said.AddRange(bytes[..count]));
        }

        return [.. said];
    }

    public int Read(byte[] buffer, TimeSpan patience)
    {
        byte[] said = Listen(slots: 1);
        said.CopyTo(buffer, 0);
        return said.Length;
    }

    public void Write(byte[] bytes) => _rig.Link.Send(bytes);

    private void EndSlot()
    {
        _rig.EndSlot(Air(Slots, Concentrator.RunningColumns(0)));
        Slots++;
    }

    private void Settle()
    {
        bool isBusy = true;
        while (isBusy)
            isBusy = _loop.Step();
    }
}
