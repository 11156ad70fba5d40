using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>One v2RDM solve: a problem goes through the solver's door, and its variables are read as RDMs.</summary>
internal static class RdmSolve
{
    /// <summary>For a degenerate level, this is one of its states if one can be had.</summary>
    /// <exception cref="InputException">It does not fit in memory.</exception>
    public static RelaxedState OneState(PreparedProblem problem, RunContext context, CheckpointSession? session = null)
    {
        problem.RequireMemory();
        RelaxedState optimum = Optimum(problem, context, session);
        if (
            optimum is { Status: Status.Converged, Verdict.Better: { } windows }
            && WithWindows(problem, windows) is { } better
        )
        {
            // The checkpoint keeps the first model, whose bound holds too.
            RelaxedState second = OneState(better, context);
            return second with
            {
                LowerBound = Math.Max(second.LowerBound, Math.Min(optimum.LowerBound, second.Energy)),
            };
        }

        RelaxedState state = new StateSelection(problem, context).Apply(optimum);
        bool isLoose = state is { Status: Status.Converged, Verdict.IsLoose: true };
        return isLoose ? state with { Remarks = [.. state.Remarks, IrrepVerdict.Warning] } : state;
    }

    /// <summary>For a degenerate level, this is a mixture.</summary>
    public static RelaxedState Optimum(PreparedProblem problem, RunContext context, CheckpointSession? session = null)
    {
        SolveSpec spec = problem.Spec;
        BestBound bound = session?.Bound ?? problem.NewBound();
        var goal = new Goal(spec.Tolerance, bound, spec.NeedsProof);
        var program = new RdmProgram(problem, context.Team);
        RelaxedState state = Read(SdpSolver.Solve(program, goal, spec.Solver, context, spec.Start, session));
        return bound.Keeper?.Best is { } proof ? state with { Squares = SquaresOf(proof) } : state;
    }

    /// <summary>Null if that does not fit in memory.</summary>
    private static PreparedProblem? WithWindows(PreparedProblem problem, CountWindow[] windows) =>
        new PreparedProblem(problem.Input, problem.Spec with { Windows = windows }) is { Fits: true } other
            ? other
            : null;

    private static SumOfSquares SquaresOf(Proof proof)
    {
        (PreparedProblem problem, RdmModel model, _) = (RdmForm)proof.Form;
        if (problem.Waves is { } waves)
            return new(model, proof, OrbitalImage.Of(waves));
        int n = problem.Adaptation.Rows;
        var working = Matrix.Over(((OrbitalChoice)proof.Basis!).Orbitals, n, n);
        Matrix overInput = Product.Of(working, problem.Adaptation);
        return new(model, proof, [new(overInput, imaginary: null, share: 1)]);
    }

    private static RelaxedState Read(SdpSolution<RdmForm> solution)
    {
        (PreparedProblem problem, RdmModel model, WorkingOrbitals orbitals) = solution.Form;
        Hamiltonian input = problem.Input;
        Matrix overInput = Product.Of(orbitals.Orbitals, problem.Adaptation);
        var readout = new RdmReadout(model, solution.Reached.X, overInput, problem.Sector.Projection);
        DensityMatrices rdms = problem.Waves is { } waves
            ? DensityMatrices.Of(readout.InWaves(waves), waves.Count)
            : new(input.Kind, input.Momentum, problem.Spec.Conditions.Order, readout.Matrix);
        double[][] weights = Array.ConvertAll(problem.Plan.Sectors, sectors => sectors.Weights(solution.Reached.X));
        double? casimir = input.SquarableMomentum is { } momentum ? readout.Casimir(momentum) : null;
        return new(input, problem.Sector, rdms, casimir)
        {
            // An earlier start would be kept alive for nothing.
            Spec = problem.Spec with { Start = null },
            Status = solution.Reached.Status,
            Energy = solution.Reached.Primal,
            DualEnergy = solution.Reached.Dual,
            LowerBound = solution.LowerBound,
            Algorithm = solution.Algorithm,
            Size = problem.Size,
            Start = solution.Start,
            Verdict = problem.IrrepModel?.Judge(readout, weights),
        };
    }
}
