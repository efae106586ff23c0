namespace OnboardDecoder.Signals;

/// <summary>For each column of a slot, the most that any one signal nearby could have spilt into it.</summary>
internal sealed class Spill(int columns)
{
    // What a signal leaves in other cells, as a share of its strongest and with room to spare. GMSK's skirts reach
    // two columns. Beyond them lies the splatter of switching on and off, which falls with the distance squared.
    private const float IntoAdjacentSlot = 0.1f;
    private const float OneColumnAway = 0.1f;
    private const float TwoColumnsAway = 0.012f;
    private const float Splatter = 0.006f;
    private const int ReachColumns = 64;

    // Cancellation leaves no more than this share of a signal in any cell. It does nothing about splatter further off.
    private const float LeftByCancelling = 0.004f;

    // Spill below this share of the noise floor is lost in the noise's own deviation, and is not followed further.
    private const float Negligible = 0.05f;

    private static readonly float[] SharesOfSignal = [.. Enumerable.Range(0, ReachColumns + 1).Select(ShareAt)];

    private static readonly float[] SharesOfCancelled = Array.ConvertAll(SharesOfSignal, share =>
        Math.Min(share, LeftByCancelling)
    );

    private readonly float[] _spilt = new float[columns];

    public float this[int column] => _spilt[column];

    /// <summary>Starts on a slot, from its energies and those of its two neighbours.</summary>
    public void Find(float[] before, float[] now, float[] after, float[] floor)
    {
        Array.Clear(_spilt);
        for (int column = 0; column < columns; column++)
        {
            float adjacent = Math.Max(before[column], after[column]);
            float strongest = Math.Max(now[column], adjacent);
            Spread(column, strongest - floor[column], SharesOfSignal, floor[column]);
        }
    }

    /// <summary>Adds what may be left of a signal that has been cancelled in this slot.</summary>
    public void AddCancelled(int column, float signal, float floor) => Spread(column, signal, SharesOfCancelled, floor);

    private static float ShareAt(int columnsAway) =>
        columnsAway switch
        {
            0 => IntoAdjacentSlot,
            1 => OneColumnAway,
            2 => TwoColumnsAway,
            _ => Splatter / (columnsAway * columnsAway),
        };

    private void Spread(int source, float signal, float[] shareByDistance, float floor)
    {
        for (int distance = 0; distance < shareByDistance.Length; distance++)
        {
            float spilt = signal * shareByDistance[distance];
            bool matters = spilt > Negligible * floor;
            if (!matters)
                return;

            int below = source - distance;
            int above = source + distance;
            if (below >= 0)
                _spilt[below] = Math.Max(_spilt[below], spilt);
            if (above < columns)
                _spilt[above] = Math.Max(_spilt[above], spilt);
        }
    }
}
