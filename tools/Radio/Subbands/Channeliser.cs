using System.Numerics;
using FftFlat;

namespace OnboardDecoder.Signals;

/// <summary>
/// A polyphase filter bank: one transform gives one sample of every subband. Reading and splitting are separate steps,
/// so that the next samples can be read while the window is in use.
/// </summary>
internal sealed class Channeliser
{
    // Storing several samples of a subband at once suits the processor's cache. A slot holds a whole number of these.
    private const int SamplesAtOnce = 10;

    private readonly Baseband _baseband;
    private readonly SubbandWindow _window;
    private readonly float[] _filter;
    private readonly int _transformSize;

    // These hold the slots that have been read, with half the filter's length before and after them.
    private readonly float[] _i;
    private readonly float[] _q;
    private int _slotsRead;

    public Channeliser(Baseband baseband, SubbandWindow window, int slotsAtOnce)
    {
        _baseband = baseband;
        _window = window;
        SlotsAtOnce = slotsAtOnce;
        _filter = SubbandPlan.Filter(baseband.Band.SamplesPerBit);
        _transformSize = baseband.Band.SamplesPerBit / SubbandPlan.ColumnsPerSubband;
        _i = new float[slotsAtOnce * baseband.SamplesPerSlot + _filter.Length];
        _q = new float[_i.Length];
    }

    public int SlotsAtOnce { get; }

    /// <summary>The slots that the baseband must remember: those of one reading, and one to each side.</summary>
    public static int SlotsToRemember(int slotsAtOnce) => slotsAtOnce + 2;

    /// <summary>
    /// Waits for the samples of the slots that follow the window's end. It leaves the window as it is.
    /// </summary>
    public void Read()
    {
        long first = _window.EndSlot * _baseband.SamplesPerSlot;
        _baseband.Copy(first - _filter.Length / 2, _i, _q);
        double slotsLeft = Math.Ceiling((double)(_baseband.Length - first) / _baseband.SamplesPerSlot);
        _slotsRead = (int)Math.Clamp(slotsLeft, 0, SlotsAtOnce);
    }

    /// <summary>Adds the slots that have been read to the window.</summary>
    public void Split()
    {
        long firstSlot = _window.EndSlot;
        _window.Extend(_slotsRead, isLast: _slotsRead < SlotsAtOnce);
        Cores.ForEach(_slotsRead, slot => SplitSlot(slot, firstSlot + slot));
    }

    private void SplitSlot(int slotInBuffer, long slot)
    {
        var fft = new FastFourierTransform(_transformSize);
        Complex[][] spectra = [.. Enumerable.Range(0, SamplesAtOnce).Select(_ => new Complex[_transformSize])];
        int inputsPerOutput = _baseband.SamplesPerSlot / Signal.SamplesPerSlot;
        for (int first = 0; first < Signal.SamplesPerSlot; first += SamplesAtOnce)
        {
            for (int index = 0; index < SamplesAtOnce; index++)
            {
                int sample = first + index;
                int firstInput = slotInBuffer * _baseband.SamplesPerSlot + sample * inputsPerOutput;

                // Outputs are half a transform apart. Rotating every other one keeps each subband's phase continuous.
                int rotation = sample % 2 * inputsPerOutput;
                Fold(firstInput, rotation, spectra[index]);
                fft.Forward(spectra[index]);
            }

            _window.Store(slot * Signal.SamplesPerSlot + first, spectra);
        }
    }

    /// <summary>Weighs the samples by the filter, and adds up those that lie whole transforms apart.</summary>
    private void Fold(int firstInput, int rotation, Complex[] folded)
    {
        Span<float> i = stackalloc float[folded.Length];
        Span<float> q = stackalloc float[folded.Length];
        for (int tap = 0; tap < _filter.Length; tap += folded.Length)
        {
            Vectors.AddProducts(i, _filter.AsSpan(tap), _i.AsSpan(firstInput + tap));
            Vectors.AddProducts(q, _filter.AsSpan(tap), _q.AsSpan(firstInput + tap));
        }

        int wrap = folded.Length - 1;
        for (int index = 0; index < folded.Length; index++)
            folded[(index + rotation) & wrap] = new Complex(i[index], q[index]);
    }
}
