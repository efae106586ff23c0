using OnboardDecoder.Bench;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Tests;

/// <summary>
/// The firmware and the simulated gateware, joined by SPI, with the host's two lines. Time passes only when the host
/// listens to the concentrator, so a busy desktop makes nothing late.
/// </summary>
internal sealed class LockstepBench : IDisposable
{
    private const int StepsPerSlot = 4;

    private readonly Rig _rig = new();
    private readonly VirtualLink _serial = new();
    private readonly ISpiBus _spi;
    private SlotLoop _loop;
    private bool _boardHasWork;
    private long _steps;

    /// <param name="wiring">Puts something else on the firmware's SPI bus, given the gateware's pins.</param>
    public LockstepBench(Func<ISpiBus, ISpiBus> wiring = null)
    {
        Needs.Verilator();
        Gateware = new GatewareConcentrator(_serial);
        _spi = wiring == null ? Gateware.Spi : wiring(Gateware.Spi);
        Boot();
        BoardCable = new Cable(_rig.Link, RunBoard);
        PortCable = new Cable(_serial, _ => Step());
    }

    public GatewareConcentrator Gateware { get; }

    public Cable BoardCable { get; }

    public Cable PortCable { get; }

    /// <summary>Whether the firmware stands still, as a slow one seems to.</summary>
    public bool BoardIsStalled { get; set; }

    /// <summary>Called at the end of each slot of the air.</summary>
    public Action OnSlot { get; set; }

    public bool ReplayIsActive => (ReadRegister(0x7007) & 1) != 0;

    public (int Late, int Damaged) PortsCounts => (ReadRegister(0x700A), ReadRegister(0x700B));

    /// <summary>Starts the firmware again, and leaves the gateware running.</summary>
    public void ResetBoard(bool losesBootPacket)
    {
        Boot();
        _loop.AnnounceSettings();
        _loop.Step();
        if (losesBootPacket)
            _rig.Link.Drain((_, _) => { });
    }

    public void PassSlots(int slots)
    {
        for (int step = 0; step < slots * StepsPerSlot; step++)
        {
            Step();
            RunBoard(TimeSpan.Zero);
        }
    }

    public void Dispose() => Gateware.Dispose();

    private void Boot()
    {
        var board = new BoardDescription { Preset = BoardPreset.Orbit };
        _loop = new SlotLoop(_rig.Ports(_spi), board.SettingsAtBoot(), board.PlanMemory());
    }

    private int ReadRegister(int address)
    {
        ushort[] send = [(ushort)(address & 0x7F00), (ushort)(address & 0xFF), 0];
        ushort[] received = new ushort[send.Length];
        Gateware.Spi.Transfer(send, received);
        return received[^1] & 0xFF;
    }

    /// <summary>The radio hears every column busy, so that a row of its own would be noticed in a replay.</summary>
    private void Step()
    {
        Gateware.Pass(DataRates.SlotMicroseconds / StepsPerSlot);
        _rig.Clock.Now += DataRates.SlotMicroseconds / StepsPerSlot;
        _boardHasWork = true;
        if (++_steps % StepsPerSlot != 0)
            return;

        ushort[] row = Rows.New(ReplayProtocol.Columns);
        Array.Fill(row, ushort.MaxValue);
        Gateware.EndSlot([row]);
        OnSlot?.Invoke();
    }

    private void RunBoard(TimeSpan patience)
    {
        _boardHasWork = (_boardHasWork || _rig.Link.Unread > 0) && !BoardIsStalled;
        if (!_boardHasWork)
            Thread.Sleep(patience);
        while (_boardHasWork)
            _boardHasWork = _loop.Step();
    }

    /// <summary>The host's end of a serial line.</summary>
    internal sealed class Cable(VirtualLink link, Action<TimeSpan> runOtherEnd) : ILine
    {
        public bool IsPulled { get; set; }

        /// <summary>Sees each of the host's writes, and returns the bytes that arrive.</summary>
        public Func<byte[], byte[]> Outward { get; set; } = bytes => bytes;

        /// <summary>The same for what comes to the host.</summary>
        public Func<byte[], byte[]> Inward { get; set; } = bytes => bytes;

        public int Read(byte[] buffer, TimeSpan patience)
        {
            RequirePluggedIn();
            runOtherEnd(patience);
            byte[] arrived = [];
            link.Drain((bytes, count) => arrived = Inward(bytes[..count]));
            arrived.CopyTo(buffer, 0);
            return arrived.Length;
        }

        public void Write(byte[] bytes)
        {
            RequirePluggedIn();
            link.Send(Outward(bytes));
        }

        private void RequirePluggedIn()
        {
            if (IsPulled)
                throw new BoardException("The cable was pulled.");
        }
    }
}
