namespace OnboardDecoder.Tests;

/// <summary>What the real-air search makes of flags that no LR-FHSS frame set.</summary>
public class InterferenceTests
{
    private const int Slots = 90;
    private const int Guard = 44;

    private readonly DecoderSettings _settings = DecoderSettings.ForAir(DataRate.DR8);
    private readonly FlagMatrix _flags;

    public InterferenceTests()
    {
        _settings.Guard = Guard;
        _settings.HearsBothRates = true;
        _flags = new FlagMatrix(Slots, _settings.Columns);
    }

    [Theory]
    [InlineData(17)]
    [InlineData(20)]
    [InlineData(23)]
    public void AFrameIsFoundWhicheverThreeOfItsSlotsAreDrowned(int firstDrowned)
    {
        var frame = new Frame(20, 77, 3, 12);
        Draw(frame);
        Drown(firstDrowned, slots: 3);

        List<Frame> found = [];
        Housekeeping health = new Replay(_settings).Run([_flags.Reader()], found.Add);

        Assert.Equal(1, Score.Of(found, [frame], slack: 1).F1);
        Assert.Equal(3u, health[Counter.SlotsDrowned]);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    [InlineData(24)]
    public void DrownedSlotsAmongNoiseMakeNoFrame(int slots)
    {
        var random = new Random(1);
        for (int cell = 0; cell < Slots * _settings.Columns / 50; cell++)
            _flags[random.Next(Slots), random.Next(_settings.Columns)] = true;
        Drown(first: 20, slots);
        Assert.Empty(Replay.Decode(_settings, _flags));
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(11, false)]
    [InlineData(15, true)]
    [InlineData(20, true)]
    public void AColumnThatIsBusyForFarLongerThanAHeaderIsExplained(int slots, bool isExplained)
    {
        const int Column = 100;
        for (int first = 1; first <= SteadySignals.SlotsBetweenLooks; first++)
        {
            var history = new AirHistory(_settings.Columns);
            history.Configure(_settings);
            ushort[] record = new ushort[SlotRecord.Words(_settings.Columns)];
            for (int tick = 1; tick < 40; tick++)
            {
                Array.Clear(record);
                if (tick >= first && tick < first + slots)
                    Rows.Set(record.AsSpan(SlotRecord.Flags), Column);
                history.Push(tick, record);
            }

            Assert.All(Enumerable.Range(first, slots), tick =>
            {
                int cell = history.At(tick, AirHistory.Margin + Column);
                Assert.Equal(AirHistory.Busy, cell & AirHistory.Busy);
                Assert.Equal(isExplained, (cell & AirHistory.Unexplained) == 0);
            });
        }
    }

    [Theory]
    [InlineData(192, 7)]
    [InlineData(244, 6)]
    [InlineData(222, 6)]
    public void OnTheGroundAShortFrameIsNamedAsTheLookAlikeThatIsOnFrequency(int sequence, int offset)
    {
        Draw(new Frame(20, sequence, offset, 4));
        Frame found = Assert.Single(Replay.Decode(_settings, _flags));
        Assert.Equal((sequence, offset), (found.Sequence, found.Offset));
    }

    /// <summary>Sets the cells of a frame's fragments, and of its last two headers.</summary>
    private void Draw(Frame frame)
    {
        var hops = new HopMap(_settings);
        void Set(int slot, int hop) => _flags[(int)frame.Slot + slot, Guard + hops.Column(frame, hop)] = true;
        for (int fragment = 0; fragment < frame.Fragments; fragment++)
            Set(fragment, fragment);
        foreach ((int slot, int header) in new[] { (-1, -1), (-2, -1), (-3, -2), (-4, -2), (-5, -2) })
            Set(slot, header);
    }

    private void Drown(int first, int slots)
    {
        for (int slot = first; slot < first + slots; slot++)
        {
            for (int column = 50; column < 310; column++)
                _flags[slot, column] = true;
        }
    }
}
