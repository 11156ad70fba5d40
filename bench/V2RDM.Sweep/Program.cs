using System.Collections.Concurrent;
using V2RDM.Sweep;

// Run from the root of the repository. Two arguments give the number of problems and the first seed.
IEnumerable<int> seeds =
[
    .. Enumerable.Range(CaseMaker.FirstThreeIndexSeed, 160),
    .. Enumerable.Range(CaseMaker.FirstIrrepSeed, 120),
    .. Enumerable.Range(0, 3000),
];
if (args.Length > 0 && int.TryParse(args[0], out int count))
    seeds = Enumerable.Range(args.Length > 1 && int.TryParse(args[1], out int first) ? first : 0, count);

// With this variable, one certificate of each problem is written to that folder, beside its integrals.
var tally = new Tally(certificates: Environment.GetEnvironmentVariable("SWEEP_CERTIFICATES"));
Parallel.ForEach(
    Partitioner.Create(seeds, EnumerablePartitionerOptions.NoBuffering),
    new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
    seed => tally.Run(new CaseMaker(seed, "data").Make())
);
tally.Print();
return tally.Faults == 0 ? 0 : 1;
