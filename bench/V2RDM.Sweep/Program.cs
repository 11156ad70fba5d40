using System.Collections.Concurrent;
using V2RDM.Sweep;

// Run from the root of the repository: the number of problems, and the first seed.
int count = args.Length > 0 && int.TryParse(args[0], out int given) ? given : 3000;
int first = args.Length > 1 && int.TryParse(args[1], out int seed) ? seed : 0;
var tally = new Tally();
Parallel.ForEach(
    Partitioner.Create(Enumerable.Range(first, count), EnumerablePartitionerOptions.NoBuffering),
    new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
    own => tally.Run(new CaseMaker(own, "data").Make())
);
tally.Print();
return tally.Faults == 0 ? 0 : 1;
