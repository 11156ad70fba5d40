using V2RDM.Calculations;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Formats;

/// <summary>The sparse SDPA format, which CSDP, SDPA and most other solvers read.</summary>
public static class Sdpa
{
    /// <summary>A coefficient below this is what rounding left of a zero.</summary>
    private const double Cancelled = 1e-13;

    /// <summary>
    /// Writes the SDP of a v2RDM calculation as: minimise c·y with Σ y_i F_i − F_0 ⪰ 0. The equalities are eliminated
    /// and the constant null spaces removed, so that an interior-point solver finds an interior.
    /// </summary>
    /// <returns>
    /// The constant, in hartree, that the optimum must be added to. The file's first line also gives it.
    /// </returns>
    /// <exception cref="InputException">
    /// An option is impossible, the equalities leave nothing to optimise, or the file cannot be written.
    /// </exception>
    public static double Write(string path, Hamiltonian hamiltonian, SolveOptions? options = null)
    {
        options = (options ?? new()) with { Method = Method.BoundaryPoint };
        var problem = PreparedProblem.Of(hamiltonian, options);
        problem.RequireMemory();
        using var team = new WorkerTeam(options.Threads);
        var program = new ReducedProgram(new RdmModel(problem.Plan, team).Program(problem.Adapted, team), team);
        if (program.FreeCount == 0)
        {
            throw new InputException(
                $"The equalities alone fix this 2-RDM, so there is no SDP to export; leave out {Setting.ExportSdpa}."
            );
        }

        OutputFile.WriteText(path, writer => WriteProgram(writer, program));
        return program.Constant;
    }

    private static void WriteBlock(TextWriter writer, int number, int size, SparseRows entries)
    {
        for (int i = 0, row = 0; i < size; i++)
        {
            for (int j = i; j < size; j++, row++)
            {
                double weight = Packed.Weight(i, j);
                void Entry(int matrix, double value) =>
                    writer.WriteLine("{0} {1} {2} {3} {4:R}", matrix, number, i + 1, j + 1, value / weight);
                if (Math.Abs(entries.Constants[row]) > Cancelled)
                    Entry(0, -entries.Constants[row]);
                for (int at = entries.Starts[row]; at < entries.Starts[row + 1]; at++)
                    Entry(entries.Columns[at] + 1, entries.Values[at]);
            }
        }
    }

    private static void WriteProgram(TextWriter writer, ReducedProgram program)
    {
        writer.WriteLine("* energy = objective + {0:R}", program.Constant);
        writer.WriteLine("{0}\n{1}", program.FreeCount, program.Blocks.Length);
        foreach (ReducedBlock block in program.Blocks)
            writer.Write("{0} ", block.Size);
        writer.WriteLine();
        foreach (double c in program.Objective)
            writer.Write("{0:R} ", c);
        writer.WriteLine();
        foreach ((int k, ReducedBlock block) in program.Blocks.Index())
            WriteBlock(writer, k + 1, block.Size, Substitute(block.Entries, program.Substitution));
    }

    private static SparseRows Substitute(SparseRows rows, SparseRows substitution)
    {
        var builder = new SparseRowsBuilder(rows.Count);
        for (int row = 0; row < rows.Count; row++)
        {
            builder.AddConstant(rows.Constants[row]);
            for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
                builder.AddRow(rows.Values[at], substitution, rows.Columns[at]);
            builder.Merge(Cancelled);
            builder.EndRow();
        }

        return builder.Build();
    }
}
