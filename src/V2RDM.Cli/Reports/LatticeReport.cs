namespace V2RDM.Cli;

/// <summary>The double occupancy of a lattice, and the extremes of its functions of the wave vector.</summary>
internal sealed class LatticeReport(RunRecord run, Terminal terminal)
{
    public const string Caveat = "Only the energy is bounded. The other values are estimates.";

    public void Print()
    {
        LatticeValues observables = run.Observables!;
        Format.Line(terminal, "Double occupancy", Format.Fixed(observables.DoubleOccupancy, 5));
        foreach ((string name, IReadOnlyList<double> values, bool isOfElectrons) in observables.Maps)
        {
            // Of equal peaks the first is named, whatever their rounding.
            double highest = values.Max();
            int peak = values.Index().First(entry => entry.Item > highest - 1e-9).Index;
            IEnumerable<string> place = run.Lattice!.WaveVector(peak, isOfElectrons).Select(k => Format.Fixed(k, 3));
            string range = $"{Format.Fixed(values.Min(), 5)} to {Format.Fixed(highest, 5)}";
            Format.Line(terminal, name, $"{range}, highest at ({string.Join(", ", place)}) pi");
        }

        if (run.Outcome?.LowerBound is not null)
            Format.Line(terminal, "", Caveat);
        Format.Line(terminal, "", "--json lists every value, and --plot draws them.");
        Format.Line(terminal, "", "");
    }
}
