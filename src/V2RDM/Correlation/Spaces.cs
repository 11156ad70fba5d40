namespace V2RDM.Correlation;

/// <summary>The numbers of orbitals of each kind, in their order.</summary>
/// <param name="Uncorrelated">The lowest core orbitals, which act only through their field.</param>
/// <param name="Core">The other doubly occupied ones.</param>
/// <param name="Active">Those of the RDMs.</param>
/// <param name="Virtual">The empty ones.</param>
internal readonly record struct Spaces(int Uncorrelated, int Core, int Active, int Virtual)
{
    public int Occupied => Core + Active;

    /// <summary>The numbers in a slice for one core orbital, and for one virtual one.</summary>
    public double CoreSliceLength => Occupied * Math.Pow(Active + Virtual, 2);

    /// <inheritdoc cref="CoreSliceLength"/>
    public double VirtualSliceLength => (double)Active * Active * (Active + Virtual);

    /// <summary>The multiplications and additions of all classes, and of the active modes.</summary>
    public double Operations
    {
        get
        {
            double outer = Core + Virtual;
            double contractions = Math.Pow(Active, 4) * (outer * outer + 6 * outer * Active + 3 * Active * Active);
            return 2 * contractions + 2 * Active * Core * CoreSliceLength;
        }
    }

    /// <exception cref="InputException">There is nothing to correlate, or too few core orbitals.</exception>
    public static Spaces Of(int orbitals, int core, int active, int uncorrelated, Setting leaveOut)
    {
        if (uncorrelated < 0 || uncorrelated > core)
        {
            throw new InputException(
                $"{uncorrelated} core orbitals cannot be left uncorrelated, since there are {core}",
                $"give {leaveOut} from 0 to {core}"
            );
        }

        if (uncorrelated + active == orbitals)
        {
            throw new InputException(
                $"AC0 correlates the orbitals outside the active space, and there are none",
                $"give the integrals of the whole basis, and choose an active space among them"
            );
        }

        return new(uncorrelated, core - uncorrelated, active, orbitals - core - active);
    }

    /// <summary>The memory beside that of the source.</summary>
    public double Bytes(double batchBytes, int threads)
    {
        double item = sizeof(double) * Math.Max(Core > 0 ? CoreSliceLength : 0, VirtualSliceLength);
        double batch = Math.Min(Math.Max(batchBytes, item), item * Math.Max(Core, Virtual));
        return 2 * batch + 4 * threads * item + sizeof(double) * (12 + 2 * threads) * Math.Pow(Active, 4);
    }
}
