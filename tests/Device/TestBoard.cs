using System;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.DeviceTests;

/// <summary>The firmware with no concentrator, and a host that injects slots and collects frames.</summary>
internal sealed class TestBoard : ISpiBus, ISerialLink, IClock, IPin, IHeapGauge
{
    private readonly Crc16 _crc = new();
    private readonly Deframer _deframer;
    private readonly byte[] _command = new byte[512];
    private readonly DecoderSettings _settings;
    private int _commandStart;
    private int _commandEnd;

    public TestBoard(DecoderSettings settings)
    {
        _settings = settings;
        _deframer = new Deframer(300, _crc, new Counters());
        Loop = new SlotLoop(
            new BoardPorts(this, this, this, this, this, this),
            settings,
            new MemoryPlan().Include(settings)
        );
    }

    public SlotLoop Loop { get; }

    public ReplyStatus LastStatus { get; private set; }

    public int Matches { get; private set; }

    public int LastMatchSlot { get; private set; }

    public int LastMatch { get; private set; }

    public bool SpiThrows { get; set; }

    public int ReceiveBufferBytes => _command.Length;

    public void Send(Opcode opcode, params ushort[] body)
    {
        ushort[] packet = new ushort[Packets.Body + body.Length + 1];
        Array.Copy(body, 0, packet, Packets.Body, body.Length);
        _commandStart = 0;
        _commandEnd = PacketFramer.Frame(
            _crc,
            Packets.CommandIdentity,
            0,
            (int)opcode,
            packet,
            packet.Length - 1,
            _command,
            0
        );
        while (Loop.Step()) { }
    }

    /// <summary>Injects one frame alone, and the silence that brings it out.</summary>
    public void InjectFrame(int firstSlot, int sequence, int grid)
    {
        byte[] hops = new byte[HopGenerator.Headers + _settings.Fragments];
        HopGenerator.Fill(_settings.DataRate, sequence, hops, hops.Length);
        Send(Opcode.SelectSource, (ushort)FlagSource.Link);
        for (int fragment = 0; fragment < _settings.Window; fragment++)
        {
            ushort[] body = new ushort[3 + SlotRecord.FlagWords(_settings.Columns)];
            Packets.WriteInt(body, 1, firstSlot + fragment);
            if (fragment < _settings.Fragments)
            {
                int column = hops[HopGenerator.Headers + fragment] * _settings.Grids + grid;
                body[3 + column / 16] = (ushort)(1 << column % 16);
            }

            Send(Opcode.InjectSlot, body);
        }
    }

    public void Transfer(ushort[] send, ushort[] receive)
    {
        if (SpiThrows)
            throw new InvalidOperationException();
    }

    public int Read(byte[] buffer)
    {
        int count = _commandEnd - _commandStart < buffer.Length ? _commandEnd - _commandStart : buffer.Length;
        Array.Copy(_command, _commandStart, buffer, 0, count);
        _commandStart += count;
        return count;
    }

    public int Write(byte[] buffer, int count)
    {
        for (int position = 0; position < count; )
        {
            position = _deframer.Feed(buffer, position, count);
            ushort[] packet = _deframer.Packet;
            if (_deframer.Words != 0 && packet[0] == (int)Apid.Reply)
                LastStatus = (ReplyStatus)packet[Packets.Body + 1];
            if (_deframer.Words != 0 && packet[0] == (int)Apid.Matches)
            {
                Matches += _deframer.Words - Packets.Body - 4;
                LastMatchSlot = Packets.ReadInt(packet, Packets.Body);
                LastMatch = packet[Packets.Body + 3];
            }
        }

        return count;
    }

    public int Microseconds() => 0;

    public int FreeBytes() => 0;

    public void Idle() { }

    public void Toggle() { }
}
