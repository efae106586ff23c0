namespace OnboardDecoder.Signals;

/// <summary>
/// The failed tries at one frame. Another is worth its time only once cancellation has cleared some of its fragments.
/// </summary>
internal sealed class Attempts(Dehopper dehopper, EnergyMap energy)
{
    // A fragment counts as cleared once its cell's energy has fallen to this share.
    private const float ShareLeftWhenCleared = 0.75f;

    // One fragment must have been cleared, and one more for each so many that the frame has.
    private const int FragmentsPerCleared = 12;

    private float[] _energiesAtLastTry = [];

    public int Count { get; private set; }

    /// <summary>Says whether to try the frame now, and if so counts that as a try.</summary>
    public bool Begin(Alignment frame, int fragments)
    {
        float[] energies = new float[fragments];
        int cleared = 0;
        for (int fragment = 0; fragment < fragments; fragment++)
        {
            energies[fragment] = energy.LeftAt(dehopper.PlaceOf(frame, fragment));
            bool isNew = fragment >= _energiesAtLastTry.Length;
            if (isNew || energies[fragment] < ShareLeftWhenCleared * _energiesAtLastTry[fragment])
                cleared++;
        }

        if (cleared <= fragments / FragmentsPerCleared)
            return false;

        _energiesAtLastTry = energies;
        Count++;
        return true;
    }
}
