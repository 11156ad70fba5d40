using System.Numerics;
using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>A rough picture of the lowest state of one irrep.</summary>
/// <param name="Parity">The irrep.</param>
/// <param name="Energy">In units of a typical excitation energy, above the wanted state.</param>
/// <param name="Weights">For each character, the weight of each count of the electrons that are odd under it.</param>
internal sealed record StateSketch(int Parity, double Energy, double[][] Weights)
{
    public CountMoments Moments(int character) => CountMoments.Of(Weights[character]);
}

/// <summary>
/// The wanted state and its rivals: the irreps that lie below it or not far above. They come from a selected CI of some
/// hundred determinants, and only guide the choice of a model. No bound depends on them.
/// </summary>
/// <param name="Wanted">The wanted state.</param>
/// <param name="Rivals">The lowest first.</param>
internal sealed record IrrepSurvey(StateSketch Wanted, StateSketch[] Rivals)
{
    /// <summary>
    /// The determinants of each stage, and how far above the wanted state an irrep may lie to go on after it. The last
    /// reach also covers what the conditions may take off a rival and not off the wanted state.
    /// </summary>
    private static readonly (int Size, double Reach)[] Stages = [(0, 0.25), (500, 0.12), (2000, 0.06)];

    /// <param name="hamiltonian">With labels that it does not break.</param>
    /// <param name="sector">With an irrep that has a state.</param>
    public static IrrepSurvey Of(Hamiltonian hamiltonian, Sector sector)
    {
        IrrepLabels labels = hamiltonian.Origin.Irreps!;
        int[] order = new OrbitalLevels(hamiltonian).InOrder();
        WorkerTeam team = WorkerTeam.Serial;
        var rules = new SlaterRules(hamiltonian.Integrals.Select(order), labels.Of(order).Parities, team);
        var spin = HalfInteger.FromTwice(sector.LeastUnpaired);
        double scale = ExactSolver.EnergyScale(hamiltonian.Integrals);
        var selection = new Selection(rules, new HeatBath(rules, team), poll: () => { }, team);
        var starts = new StartingConfigurations(rules, sector.Electrons, spin);
        SelectedState StartIn(int parity) =>
            new SelectedState(rules, selection, spin, scale, team).From(starts.In(parity));

        int wantedParity = labels.ParityOf(sector.Irrep!.Value);
        SelectedState wanted = StartIn(wantedParity);
        IEnumerable<int> others = starts.NearFermiLevel.Select(irrep => irrep.Key).Except([wantedParity]);
        List<SelectedState> rivals = [.. others.Select(StartIn)];
        double Above(SelectedState state) => (state.Energy - wanted.Energy) / scale;
        foreach ((int size, double reach) in Stages)
        {
            foreach (SelectedState state in rivals.Count == 0 ? [] : rivals.Append(wanted))
            {
                if (size > 0 && !state.IsComplete)
                    state.Grow(size, poll: () => { });
            }

            rivals.RemoveAll(state => Above(state) > reach);
        }

        StateSketch Sketch(SelectedState state) => SketchOf(state, rules, sector.Electrons, Above(state));
        return new(Sketch(wanted), [.. rivals.OrderBy(Above).Select(Sketch)]);
    }

    private static StateSketch SketchOf(SelectedState state, SlaterRules rules, int electrons, double energy)
    {
        double[] WeightsUnder(int character)
        {
            ulong odd = 0;
            for (int p = 0; p < rules.Orbitals; p++)
                odd |= CountWindow.IsOdd(rules.Parities[p], character) ? 1UL << p : 0;
            var weights = new double[electrons + 1];
            foreach ((Determinant own, double amplitude) in state.Space.Determinants.Zip(state.Vector))
            {
                int count = BitOperations.PopCount(own.Alpha & odd) + BitOperations.PopCount(own.Beta & odd);
                weights[count] += amplitude * amplitude;
            }

            return weights;
        }

        int parity = rules.ParityOf(state.Space.Determinants[0].Configuration.Open);
        return new(parity, energy, [.. Enumerable.Range(0, IrrepLabels.Most).Select(WeightsUnder)]);
    }
}
