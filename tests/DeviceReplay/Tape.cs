using System;
using System.Reflection;
using OnboardDecoder.Hal;

namespace OnboardDecoder.DeviceReplay;

/// <summary>
/// Ports that give the answers which the desktop's ports gave, in the same order. nanoCLR has no files, so the words
/// come in assemblies named Tape0, Tape1 and so on. TapeRecorder writes them.
/// </summary>
internal sealed class Tape : ISpiBus, ISerialLink, IClock, IPin, IHeapGauge
{
    // Fields, and no helper calls in the ports, because the ports' time counts as the firmware's.
    internal int Position;
    internal byte[] Output = new byte[0];
    internal int OutputLength;

    private readonly ushort[] _words;

    public Tape()
    {
        byte[] chunk = Chunk(0);
        _words = new ushort[BitConverter.ToUInt16(chunk, 0) << 16 | BitConverter.ToUInt16(chunk, 2)];
        for (int word = 0, at = 4, next = 1; word < _words.Length; word++, at += 2)
        {
            if (at == chunk.Length)
            {
                chunk = Chunk(next++);
                at = 0;
            }

            _words[word] = BitConverter.ToUInt16(chunk, at);
        }
    }

    public bool IsAtEnd => Position == _words.Length;

    public int ReceiveBufferBytes => Next();

    public int Next() => _words[Position++];

    public int NextInt() => Microseconds();

    public void Fill(ushort[] words) => Transfer(words, words);

    public void Transfer(ushort[] send, ushort[] receive)
    {
        Array.Copy(_words, Position, receive, 0, receive.Length);
        Position += receive.Length;
    }

    public int Read(byte[] buffer)
    {
        int count = _words[Position++];
        for (int index = 0; index < count; index++)
            buffer[index] = (byte)Next();
        return count;
    }

    public int Write(byte[] buffer, int count)
    {
        Array.Copy(buffer, 0, Output, OutputLength, count);
        OutputLength += count;
        return count;
    }

    public int Microseconds() => _words[Position++] << 16 | _words[Position++];

    public int FreeBytes() => 0;

    public void Idle() { }

    public void Toggle() { }

    private static byte[] Chunk(int number) =>
        Convert.FromBase64String(
            (string)Assembly.Load("Tape" + number).GetType("Tape.Data")!.GetMethod("Text")!.Invoke(null, null)!
        );
}
